name: Windows release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  release:
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - name: Hold the tag to the version
        if: github.ref_type == 'tag'
        run: |
          $version = python -c "from analysis.version import VERSION; print(VERSION)"
          if ($env:GITHUB_REF_NAME -ne "v$version") { throw "The tag is $env:GITHUB_REF_NAME, but the version is $version." }
      - run: choco install nsis --no-progress -y
      - name: Build, and sign if there is a signing command
        env:
          SIGN_PREPARE: ${{ secrets.SIGN_PREPARE }}
          FISHWHEEL_SIGN: ${{ secrets.SIGN_COMMAND }}
        run: |
          if ($env:FISHWHEEL_SIGN) {
            $tool = Get-Item "${env:ProgramFiles(x86)}\Windows Kits\10\bin\*\x64\signtool.exe" | Select-Object -Last 1
            $env:PATH += ";$($tool.DirectoryName)"
            if ($env:SIGN_PREPARE) { Invoke-Expression $env:SIGN_PREPARE }
          }
          python -m installer.build
      - name: Try both kinds of install, and the zip
        run: |
          function Invoke-Program($program, $arguments) {
            $status = (Start-Process $program $arguments -NoNewWindow -Wait -PassThru).ExitCode
            if ($status -ne 0) { throw "$program $arguments exited with $status." }
          }
          $folders = @{ "/CurrentUser" = "$env:LOCALAPPDATA\Programs\Fishwheel"; "/AllUsers" = "$env:ProgramFiles\Fishwheel" }
          foreach ($flag in $folders.Keys) {
            $folder = $folders[$flag]
            Invoke-Program (Get-Item dist\Fishwheel-*-setup.exe).FullName "/S $flag"
            Invoke-Program "$folder\fishwheel.exe" self-test
            Invoke-Program "$folder\Uninstall.exe" "/S _?=$folder"
            if (Test-Path $folder) { throw "The uninstaller left $folder." }
          }
          Expand-Archive (Get-Item dist\Fishwheel-*.zip).FullName $env:RUNNER_TEMP
          Invoke-Program "$env:RUNNER_TEMP\Fishwheel\fishwheel.exe" self-test
      - uses: actions/upload-artifact@v7
        with:
          name: Fishwheel
          if-no-files-found: error
          path: |
            dist/Fishwheel-*-setup.exe
            dist/Fishwheel-*.zip
