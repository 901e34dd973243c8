"""Simulated input for benchmarks.speed. numpy is imported only in the process that writes it."""

from dataclasses import replace
from datetime import UTC

from tui_actrec.basics.times import iso, moment


def _write_labels(path, spans):
    rows = (f"S01,{iso(span.start)},{iso(span.end)},{span.activity}\n" for span in spans)
    path.write_text("subject,start,end,activity\n" + "".join(rows))
    return path


def two_drives(folder, days):
    from tui_actrec.workflows.study.simulated_people import simulated_person, write_drives

    person = simulated_person("S01", 1, days, 23.99)
    write_drives(folder, person)
    _write_labels(folder / "labels.csv", person.course)
    return folder


def one_file(folder, days):
    """The same hour over and over."""
    from tui_actrec.engine.signal.simulation import simulate
    from tui_actrec.workflows.study.simulated_people import simulated_person

    person = simulated_person("S01", 1, 1, 1.0)
    start = person.days[0][0].start
    hour = simulate(person.days[0], "hip", 100.0).between(start, start + 3600)
    rows = "".join(
        f"@{index // 6000:02}:{index % 6000 / 100:05.2f}Z,{x:.3f},{y:.3f},{z:.3f}\n"
        for index, (x, y, z) in enumerate(hour.accel.tolist())
    )
    folder.mkdir()
    with (folder / "week.csv").open("w") as file:
        file.write("time,x,y,z\n")
        for passed in range(24 * days):
            file.write(rows.replace("@", f"{moment(start + 3600 * passed, UTC):%Y-%m-%dT%H:}"))
    return folder / "week.csv", _write_labels(folder / "labels.csv", person.course)


def short_visits(folder, numbers):
    """Each subject wears two of the lab's twenty loggers for a minute, on a day of their own."""
    from tui_actrec.engine.signal.simulation import consecutive, simulate
    from tui_actrec.storage.sources.simulated_drive import write_drive

    minute = consecutive(1.6e9, [("walking", 30), ("sitting", 30)])
    for position in ("hip", "tibia"):
        once = simulate(minute, position)
        for number in numbers:
            recording, name = replace(once, times=once.times + 86_400 * number), f"S{number}"
            write_drive(folder / name / position, name, position, f"{position}{number % 10}", [recording])
    return folder


def many_subjects(folder, count):
    """Each with the list of a week's hourly files from two sensors. The first screen reads no file's signal."""
    from tui_actrec.storage.recordings import Inventory, read_inventory, write_inventory
    from tui_actrec.workflows.intake.importing import import_paths
    from tui_actrec.workflows.study.opening import create_study
    from tui_actrec.workflows.study.simulated_people import simulated_person, write_drives

    study = create_study(folder / "study", "Europe/Berlin")
    import_paths(study, write_drives(folder, simulated_person("S001", 1, 1, 0.3)))
    inventory = read_inventory(study.subject("S001"))

    def in_hour(original, hour):
        start = original.facts.start + 3600 * hour
        facts = replace(original.facts, start=start, end=start + 3599.95, stretches=((start, start + 3599.95),))
        return replace(original, facts=facts, sha256=f"{hour}{original.sha256}")

    week = tuple(in_hour(original, hour) for original in inventory.originals for hour in range(168))
    for number in range(1, count + 1):
        write_inventory(study.add_subject(f"S{number:03}"), Inventory(inventory.deployments, week))
    return study.root
