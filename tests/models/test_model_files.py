import json
import random
import zipfile

import pytest

from tests.recipes.support import model_of
from tui_actrec.basics.errors import ActrecError
from tui_actrec.storage import models
from tui_actrec.storage.models import model_bytes, read_model, write_model


@pytest.fixture
def path(tmp_path):
    write_model(tmp_path / "model.actrec", model_of("screened"))
    return tmp_path / "model.actrec"


def rewrite(path, change):
    """`change` gets the manifest and the other entries."""
    with zipfile.ZipFile(path) as archive:
        entries = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(entries.pop("manifest.json"))
    change(manifest, entries)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in {"manifest.json": json.dumps(manifest), **entries}.items():
            archive.writestr(name, content)


def test_a_model_comes_back_as_it_was(path):
    assert read_model(path) == model_of("screened")
    assert read_model(path, with_graphs=False).graphs == {}


def test_a_cut_or_changed_file_is_refused_or_unharmed(path):
    whole, rng = model_bytes(model_of("screened")), random.Random(0)
    places = [*range(60), *range(len(whole) - 220, len(whole)), *rng.sample(range(len(whole)), 40)]
    flipped = [whole[:at] + bytes([whole[at] ^ 1 << rng.randrange(8)]) + whole[at + 1 :] for at in places]
    for content in [b"", b"time,x,y,z\n", whole[:100], whole[:-30], *flipped]:
        path.write_bytes(content)
        try:
            assert read_model(path) == model_of("screened")
        except ActrecError as error:
            assert str(path) in str(error)


@pytest.mark.parametrize(
    "fields",
    [
        {"threshold": 7},
        {"min_rate_hz": -1},
        {"positions": []},
        {"positions": ["hip", "hip"]},
        {"activities": []},
        {"activities": [{"id": "no_data", "dynamic": None, "key": "1", "colour": "sky"}]},
        {"recipe_version": "one"},
        {"scores": {"activities": ["a", "b"], "confusion": [[1]], "split": "span"}},
    ],
)
def test_an_impossible_manifest_is_refused(path, fields):
    rewrite(path, lambda manifest, _entries: manifest["model"].update(fields))
    with pytest.raises(ActrecError, match="is damaged"):
        read_model(path)


def test_a_missing_graph_is_refused(path):
    rewrite(path, lambda _manifest, entries: entries.popitem())
    with pytest.raises(ActrecError, match="is damaged"):
        read_model(path)


def test_a_graph_with_its_weights_in_another_file_is_refused(path, tmp_path):
    import onnx

    graph = onnx.load_from_string(model_of("screened").graphs["hip/all"])
    onnx.save(graph, tmp_path / "graph.onnx", save_as_external_data=True, location="weights.bin")
    rewrite(path, lambda _manifest, entries: entries.update({"graphs/0.onnx": (tmp_path / "graph.onnx").read_bytes()}))
    with pytest.raises(ActrecError, match="is damaged"):
        read_model(path)


def test_a_newer_format_asks_for_an_update(path):
    rewrite(path, lambda manifest, _entries: manifest.update(format=2, model="unheard of"))
    with pytest.raises(ActrecError, match="newer version"):
        read_model(path)


def test_an_oversized_model_is_refused(path, monkeypatch):
    monkeypatch.setattr(models, "MOST_BYTES", 2**20)
    rewrite(path, lambda _manifest, entries: entries.update({"graphs/0.onnx": bytes(2**21)}))
    with pytest.raises(ActrecError, match=r"larger than a model can be \(1 MB"):
        read_model(path)
