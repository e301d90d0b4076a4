from dewpilot.fonts import SHEETS, module_path, module_source

for sheet in SHEETS:
    module_path(sheet).write_text(module_source(sheet), encoding="utf-8")
    print(module_path(sheet))
