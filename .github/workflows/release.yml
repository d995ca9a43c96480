name: Windows setup

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  setup:
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install nsis --no-progress -y
      - name: Build, and sign if there is a certificate
        env:
          CERTIFICATE: ${{ secrets.CERTIFICATE_BASE64 }}
          FISHWHEEL_CERTIFICATE_PASSWORD: ${{ secrets.CERTIFICATE_PASSWORD }}
          FISHWHEEL_TIMESTAMP_URL: ${{ vars.TIMESTAMP_URL }}
        run: |
          if ($env:CERTIFICATE) {
            $env:FISHWHEEL_CERTIFICATE = "$env:RUNNER_TEMP\certificate.pfx"
            [IO.File]::WriteAllBytes($env:FISHWHEEL_CERTIFICATE, [Convert]::FromBase64String($env:CERTIFICATE))
            $tool = Get-Item "${env:ProgramFiles(x86)}\Windows Kits\10\bin\*\x64\signtool.exe" | Select-Object -Last 1
            $env:PATH += ";$($tool.DirectoryName)"
          }
          python -m installer.build
      - name: Install it, and run the self-test
        run: |
          Start-Process (Get-Item dist\Fishwheel-*-setup.exe) /S -Wait
          & "$env:LOCALAPPDATA\Programs\Fishwheel\fishwheel.exe" self-test
      - uses: actions/upload-artifact@v4
        with:
          name: Fishwheel-setup
          path: dist/Fishwheel-*-setup.exe
