"""The manifests against Kubernetes's schemas. No cluster runs them."""

import kubernetes_validate
import pytest
import yaml

from support import ROOT

MANIFESTS = {
    path.stem: yaml.safe_load(path.read_text())
    for path in (ROOT / "docker/kubernetes").glob("*.yaml")
}


@pytest.mark.parametrize("version", ["1.33", "1.37"])
@pytest.mark.parametrize("name", sorted(MANIFESTS))
def test_the_manifest_fits_its_schema(name, version):
    kubernetes_validate.validate(MANIFESTS[name], version, strict=True)


def test_a_misspelt_field_would_be_caught():
    with pytest.raises(kubernetes_validate.ValidationError):
        kubernetes_validate.validate(MANIFESTS["service"] | {"spec": {"prots": []}}, "1.37", True)


def test_the_manifests_fit_each_other_and_the_server(http):
    deployment = MANIFESTS["deployment"]
    pod = deployment["spec"]["template"]
    assert MANIFESTS["service"]["spec"]["selector"] == pod["metadata"]["labels"]
    assert (
        MANIFESTS["autoscaler"]["spec"]["scaleTargetRef"]["name"] == deployment["metadata"]["name"]
    )
    (container,) = pod["spec"]["containers"]
    for probe in ["livenessProbe", "readinessProbe"]:
        assert http.get(container[probe]["httpGet"]["path"]).status_code == 200
