"""What a study holds, for comparing it before and after."""

import zipfile

from tui_actrec.storage.cache.result_index import checksum_of
from tui_actrec.storage.models import read_model
from tui_actrec.workflows.classifying.stored import open_results
from tui_actrec.workflows.study.opening import open_study


def people_in(model):
    return model.subject, [source.subject for source in model.trained_on]


def belongings(subject):
    """Checksums of all but the model, which names its subject, and the log."""
    files = (path for path in subject.folder.rglob("*") if path.is_file() and path.suffix != ".actrec")
    return {path.name: checksum_of(path) for path in files if path.parent.name not in (".locks", "change-log")}


def state_of(root):
    study = open_study(root)
    state = {path.relative_to(root).as_posix(): people_in(read_model(path, False)) for path in study_models(root)}
    state["caches"] = sorted(path.name for path in (root / "cache").iterdir())
    for subject in study.subjects(withdrawn_too=True):
        results = open_results(subject)
        made = results and (results.index.blocks, results.stale, people_in(results.model))
        state[subject.id] = subject.withdrawn, belongings(subject), made
    return state


def study_models(root):
    return [*root.glob("*.actrec"), *root.glob("subjects/*/*.actrec")]


def traces_of(name, root):
    def content(path):
        return zipfile.ZipFile(path).read("manifest.json") if path.suffix == ".actrec" else path.read_bytes()

    texts = (path for path in root.rglob("*") if path.suffix in (".actrec", ".json", ".jsonl", ".csv", ".partial"))
    return [*root.rglob(f"*{name}*"), *(path for path in texts if name.encode() in content(path))]
