"""Copying recordings into the study.

Each file is copied aside, parsed from that copy and moved into place. Only then is it entered in the subject's list,
in one write for a whole batch, so an import that is cut off anywhere can simply be run again.
"""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from tui_actrec.errors import ActrecError, Cancelled, explain
from tui_actrec.i18n import _
from tui_actrec.progress import Progress
from tui_actrec.storage import originals
from tui_actrec.storage.atomic import sync_folder
from tui_actrec.storage.readers import preview
from tui_actrec.storage.recordings import Inventory, original_path, read_inventory, write_inventory
from tui_actrec.storage.sources import Found
from tui_actrec.storage.study import Study, Subject
from tui_actrec.values.files import FileFacts, Original, ReadOptions
from tui_actrec.workflows.deployments import Filing
from tui_actrec.workflows.file_cache import FileCache
from tui_actrec.workflows.import_plan import Batch, ImportPlan, planned
from tui_actrec.workflows.import_warnings import batch_warnings, study_warnings
from tui_actrec.workflows.parallel import Failure, LocalRunner, usable_jobs
from tui_actrec.workflows.waiting import turn_at

_WORTH_PROCESSES_BYTES = 8 * 10**6


@dataclass(frozen=True)
class BatchOutcome:
    batch: Batch
    added: tuple[Original, ...]
    known: int
    restored: int


@dataclass
class ImportOutcome:
    batches: list[BatchOutcome] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)  # a sentence for each file or batch that did not go in
    skipped: list[str] = field(default_factory=list)  # names of what is no recording


@dataclass(frozen=True)
class _Staged:
    file: Found
    sha256: str
    copy: Path | None = None  # None if the study has this file, intact
    facts: FileFacts | None = None  # None if it has been read before


def import_paths(
    study: Study,
    paths: Sequence[Path],
    subject: str | None = None,
    position: str | None = None,
    tree: bool = False,
    options: ReadOptions | None = None,
    progress: Progress | None = None,
    jobs: int | None = 1,
) -> ImportOutcome:
    """Without asking: what is not given here comes from the folder names or config.txt."""
    progress = progress or Progress()
    with planned(study, paths, tree, progress) as plan:
        batches = (replace(batch.named(subject, position), options=options or ReadOptions()) for batch in plan.batches)
        return run_import(study, replace(plan, batches=tuple(batches)), progress, jobs)


def run_import(study: Study, plan: ImportPlan, progress: Progress, jobs: int | None = None) -> ImportOutcome:
    outcome = ImportOutcome(failed=list(plan.failed), skipped=list(plan.skipped))
    done, total = 0, sum(len(batch.files) for batch in plan.batches)
    for number, batch in enumerate(plan.batches):
        staged: list[_Staged] = []
        try:
            batch.check(study)
            subject = Subject(study, batch.subject or "")
            try:
                progress.step(batch.name, done, total)
                for result in _stage_all(subject, batch, plan.scratch / f"batch-{number}", progress, jobs):
                    if isinstance(result, Failure):
                        outcome.failed.append(result.message)
                    else:
                        staged.append(result)
                    done += 1
                    progress.step(batch.name, done, total)
            except Cancelled:
                _enter(subject, batch, staged, outcome, Progress(on_warning=progress.warn))
                raise
            _enter(subject, batch, staged, outcome, progress)
        except (ActrecError, OSError) as error:
            outcome.failed.append(explain(error))
    for warning in study_warnings(study, [(each.batch.subject or "", each.added) for each in outcome.batches]):
        progress.warn(warning)
    return outcome


def _stage_all(
    subject: Subject, batch: Batch, scratch: Path, progress: Progress, jobs: int | None
) -> Iterator[_Staged | Failure]:
    scratch.mkdir(exist_ok=True)
    known: dict[int, list[Original]] = {}
    for original in _same_position(read_inventory(subject), batch):
        known.setdefault(original.size, []).append(original)
    sizes = [_size(file) for file in batch.files]
    tasks = [
        partial(_stage, subject, file, batch.options, known.get(size, []), scratch / str(index))
        for index, (file, size) in enumerate(zip(batch.files, sizes, strict=True))
    ]
    return LocalRunner(usable_jobs(jobs) if sum(sizes) > _WORTH_PROCESSES_BYTES else 1).run(tasks, progress)


def _size(file: Found) -> int:
    try:
        return file.path.stat().st_size
    except OSError:
        return 0  # reading it will say why


def _same_position(inventory: Inventory, batch: Batch) -> list[Original]:
    return [each for each in inventory.originals if batch.knocks or each.position == batch.position]


def _reads_alike(original: Original, options: ReadOptions) -> bool:
    """Importing a file again with other options corrects how it is read."""
    return options in (ReadOptions(), original.options)


def _stage(
    subject: Subject, file: Found, options: ReadOptions, same_size: list[Original], copy: Path, progress: Progress
) -> _Staged:
    if same_size:
        digest = originals.sha256_of(file.path)
        twin = next((each for each in same_size if each.sha256 == digest and _reads_alike(each, options)), None)
        if twin and originals.is_intact(subject, twin):
            return _Staged(file, digest)
    if not file.path.is_file() or _size(file) > _WORTH_PROCESSES_BYTES:
        preview(file.path, options, file.name)  # refuses before gigabytes have been copied
    try:
        digest = originals.copy_and_hash(file.path, copy, progress.check)
        facts = None
        if not any(each.sha256 == digest and _reads_alike(each, options) for each in same_size):
            facts = FileCache.of(subject.cache, digest, options).build(copy, options, file.name, progress.check)
        with copy.open("r+b") as written:
            os.fsync(written.fileno())  # the drive may be wiped as soon as the import has ended
    except BaseException:
        copy.unlink(missing_ok=True)
        raise
    return _Staged(file, digest, copy, facts)


def _enter(subject: Subject, batch: Batch, staged: list[_Staged], outcome: ImportOutcome, progress: Progress) -> None:
    if not staged:
        return
    subject.study.add_subject(subject.id)
    with turn_at(subject, "recordings", progress):
        before = read_inventory(subject)
        listed = {each.sha256: each for each in _same_position(before, batch)}
        new: dict[str, _Staged] = {}
        superseded, restored = [], 0
        for each in staged:
            twin = listed.get(each.sha256)
            if each.facts and not (twin and _reads_alike(twin, batch.options)):
                new.setdefault(each.sha256, each)
                superseded += [twin] if twin else []
            elif twin and each.copy and not originals.is_intact(subject, twin):
                originals.put_in_place(subject, twin, each.copy)
                restored += 1
        held = {listed[each.sha256].deployment for each in staged if each.sha256 in listed and each.sha256 not in new}
        filing = Filing(
            before.without(superseded),
            subject.study.zone,
            set() if batch.clock_was_set else held,
            batch.utc_offset_s,
            batch.clock_was_set,
        )
        added, failures = [], len(outcome.failed)
        for each in sorted(new.values(), key=lambda each: each.facts.start if each.facts else 0):
            try:
                added.append(_file(subject, batch, each, filing))
            except (ActrecError, OSError) as error:
                outcome.failed.append(explain(error))
        if added:
            _commit(subject, batch, filing.inventory, added, superseded)
    known = len(staged) - len(added) - restored - (len(outcome.failed) - failures)
    outcome.batches.append(BatchOutcome(batch, tuple(added), known, restored))
    for warning in batch_warnings(subject, batch, before.without(superseded), filing.inventory, added):
        progress.warn(warning)


def _file(subject: Subject, batch: Batch, staged: _Staged, filing: Filing) -> Original:
    facts, copy, name = staged.facts, staged.copy, staged.file.parts[-1]
    assert facts is not None and copy is not None
    position = batch.position or _position_by_serial(filing.inventory, facts, staged.file.name)
    original = Original(
        path=originals.archive_path(position, facts.start, staged.sha256, name),
        sha256=staged.sha256,
        size=copy.stat().st_size,
        source_name=name.encode(errors="replace").decode(),
        position=position,
        deployment="",
        facts=facts,
        options=batch.options,
        knock_only=batch.knocks,
    )
    originals.put_in_place(subject, original, copy)
    return filing.add(original)


def _position_by_serial(inventory: Inventory, facts: FileFacts, name: str) -> str:
    """That of the same logger's next recording."""
    same = [each for each in inventory.originals if facts.serial and each.facts.serial == facts.serial]
    if not same:
        message = _("{name}: no recording has this knock file's serial number. Import the logger's recordings first.")
        raise ActrecError(message.format(name=name))
    return min(same, key=lambda each: (each.facts.end < facts.start, abs(each.facts.start - facts.start))).position


def _commit(
    subject: Subject, batch: Batch, inventory: Inventory, added: list[Original], superseded: list[Original]
) -> None:
    if batch.config_path:
        originals.keep_config(subject, added[0], batch.config_path)
    for folder in {parent for each in added for parent in original_path(subject, each).parents[:2]}:
        sync_folder(folder)
    # A file whose new reading could not be filed keeps its old entry.
    if not {each.sha256 for each in superseded} <= {each.sha256 for each in added}:
        raise ActrecError(_("{name} was left as it was.").format(name=batch.name))
    write_inventory(subject, inventory)
    for old in superseded:
        if all(old.path != each.path for each in inventory.originals):
            original_path(subject, old).unlink(missing_ok=True)  # the same bytes now lie under their new start time
