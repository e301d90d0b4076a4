import sys

from runtime import Runtime, report

runtime = Runtime(sys.argv[1])
runtime.reset()
__import__("firmware.app")  # it mounts the packs
for module in runtime.world.job["modules"]:
    __import__(module)
    report({"module": module})
