"""Clients generated from the committed OpenAPI document, used as their users would."""

import importlib
import json

import pytest

from support import ROOT, run

DOCUMENT = ROOT / "openapi/openapi.json"
MESSAGE = [(5 * i + 3) % 16 for i in range(32)]


def damaged(codeword):
    """With 13 errors, the most that the [64, 32] code corrects."""
    return [symbol ^ 9 if i % 5 == 0 else symbol for i, symbol in enumerate(codeword)]


def example_specs():
    create = json.loads(DOCUMENT.read_text())["paths"]["/v1/codes"]["post"]
    examples = create["requestBody"]["content"]["application/json"]["examples"]
    return [example["value"] for example in examples.values()]


def import_package(directory, name):
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(directory)
        return importlib.import_module(name)


def test_openapi_python_client(server, tmp_path):
    options = ["--fail-on-warning", "--meta", "none", "--output-path", tmp_path / "attrs_client"]
    run("openapi-python-client", "generate", "--path", DOCUMENT, *options, cwd=tmp_path)
    package = import_package(tmp_path, "attrs_client")
    models = importlib.import_module("attrs_client.models")
    client = package.Client(
        server, raise_on_unexpected_status=True, httpx_args={"trust_env": False}
    )

    def call(operation, *path, body):
        return importlib.import_module(f"attrs_client.api.{operation}").sync(
            *path, client=client, body=body
        )

    spec = models.HermitianSpec(family=models.HermitianSpecFamily.HERMITIAN, q=4, m=37)
    code = call("codes.create_code", body=spec)
    assert (code.n, code.k, code.unique_radius) == (64, 32, 13)
    codeword = call("coding.encode", code.id, body=models.EncodeRequest(message=MESSAGE)).codeword
    decoded = call("coding.decode", code.id, body=models.DecodeRequest(received=damaged(codeword)))
    assert [(found.message, found.distance) for found in decoded.candidates] == [(MESSAGE, 13)]

    problem = call("coding.encode", code.id, body=models.EncodeRequest(message=[1]))
    assert isinstance(problem, models.Problem)
    assert (problem.status, problem.code, problem.pointer) == (422, "wrong_length", "/message")

    for example in example_specs():
        family = getattr(models, example["family"].title().replace("_", "") + "Spec")
        created = call("codes.create_code", body=family.from_dict(example))
        assert created.spec["family"] == example["family"]


def test_openapi_generator(server, tmp_path):
    options = ["-g", "python", "--package-name", "pydantic_client", "-o", tmp_path]
    run("openapi-generator-cli", "generate", "-i", DOCUMENT, *options, cwd=tmp_path)
    api = import_package(tmp_path, "pydantic_client")
    client = api.ApiClient(api.Configuration(host=server))
    codes, coding = api.CodesApi(client), api.CodingApi(client)

    code = codes.create_code(api.CodeSpec(api.HermitianSpec(family="hermitian", q=4, m=37)))
    assert (code.n, code.k, code.unique_radius) == (64, 32, 13)
    codeword = coding.encode(code.id, api.EncodeRequest(message=MESSAGE)).codeword
    decoded = coding.decode(code.id, api.DecodeRequest(received=damaged(codeword)))
    assert [(found.message, found.distance) for found in decoded.candidates] == [(MESSAGE, 13)]

    with pytest.raises(api.ApiException) as refusal:
        coding.encode(code.id, api.EncodeRequest(message=[1]))
    problem = refusal.value.data
    assert (problem.status, problem.code, problem.pointer) == (422, "wrong_length", "/message")

    for example in example_specs():
        created = codes.create_code(api.CodeSpec.from_dict(example))
        assert created.spec["family"] == example["family"]
