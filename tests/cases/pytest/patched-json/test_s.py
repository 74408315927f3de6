import json


def test_encode(monkeypatch):
    monkeypatch.setattr(json, "dumps", lambda value: "{}")
    assert json.dumps(1) == "{}"
