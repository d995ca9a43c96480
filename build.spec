# A one-folder build: pyinstaller build.spec
# Fishwheel-window opens the window with no console; fishwheel runs the commands.

analysis = Analysis(
    ["main.py"],
    datas=[("data", "data"), ("resources", "resources"), ("docs", "resources/help")],
    hiddenimports=["matplotlib.backends.backend_pdf", "matplotlib.backends.backend_svg"],
    hooksconfig={"matplotlib": {"backends": ["Agg"]}},
    excludes=["tkinter", "pytest", "pygments", "pip", "setuptools", "PyQt5", "PyQt6", "PySide2"],
    # python-docx finds its footer template by a path that runs through its source folders.
    module_collection_mode={"docx": "pyz+py"},
)
modules = PYZ(analysis.pure)
programs = [
    EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=console, upx=False)
    for name, console in (("Fishwheel-window", False), ("fishwheel", True))
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="Fishwheel", upx=False)
