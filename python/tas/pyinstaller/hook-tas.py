"""PyInstaller cannot see imports by name, nor those between the compiled modules."""

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

# The solver's jobs run in a process that a frozen app cannot start.
_UNUSED = ("tas.exact.jobs", "tas.pyinstaller")

hiddenimports = collect_submodules("tas", lambda name: not name.startswith(_UNUSED))
hiddenimports += collect_submodules("tas_core")
datas = collect_data_files("tas")
