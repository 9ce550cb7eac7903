"""The example models and the sample year."""

from pathlib import Path

# A wheel carries them inside the package; a checkout has them beside it.
_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent

MODELS = _ROOT / "models"
SAMPLE_WEATHER = _ROOT / "weather" / "chicago-ohare-tmy3.epw"


def example_names() -> list[str]:
    return sorted(path.stem for path in MODELS.glob("*.toml"))
