"""The small instances through MiniZinc and lgdec, against recorded optima and failure counts."""

import pytest
from tests.library.catalogue import MODELS, SMALL, solve
from tests.library.failures import ALL_SETTINGS, is_within_margin, recorded_failures, settings_of

VARIANTS = [
    pytest.param(model, instance, id=f"{model.stem}-{instance.name}")
    for instance in SMALL
    for model in MODELS
    if model.parent.name == instance.problem and model != instance.model
]


@pytest.mark.parametrize(
    ("instance", "setting"), [(each, setting) for each in SMALL for setting in settings_of(each)], ids=str
)
def test_optimum_and_failures_are_as_recorded(instance, setting):
    run = solve(instance.model, instance.data, *ALL_SETTINGS[setting])
    assert run.optimum == instance.optimum
    assert run.warnings == []
    if instance.has_split:
        assert (run.statistics.get("parts", 0) > 1) == (setting != "off")
    count, recorded = run.statistics["failures"], recorded_failures(instance, setting)
    assert is_within_margin(count, recorded), (
        f"{count} failures, against {recorded} on record. If that is meant: python -m tests.library.failures"
    )


@pytest.mark.parametrize(("model", "instance"), VARIANTS)
def test_alternative_and_nested_models_have_the_same_optimum(model, instance):
    assert solve(model, instance.data).optimum == instance.optimum
