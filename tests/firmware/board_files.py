"""A simulated board's flash, from outside the firmware."""


def read(simulation, path):
    with simulation.board.open(path, "rb") as file:
        return file.read()


def write(simulation, path, content):
    with simulation.board.open(path, "wb") as file:
        file.write(content)


def event_codes(simulation):
    return [code for _, _, code, _ in simulation.status.events.read()]


def cut_power(simulation, seconds=1):
    simulation.board.timeline.after(0, lambda: simulation.board.cut_power(seconds))
