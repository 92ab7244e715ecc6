"""Further equations for `Model(extras=[...])`. Their parameters are `coefficients`; docs/extras.md lists them."""

from ._models import one_of


def scalar(name: str, *drives: str) -> str:
    """Heat or a solute. It may drive the "tension", the "viscosity" and the "buoyancy"."""
    driven = "".join(f", drives::{one_of('property', each, ('tension', 'viscosity', 'buoyancy'))}" for each in drives)
    return f'scalar<"{name}"{driven}>'


def surfactant(law: str = "langmuir", *, soluble: bool = False) -> str:
    """A surfactant with the "linear" or the "langmuir" equation of state."""
    kind = "soluble" if soluble else "insoluble"
    return f"{kind}_surfactant<tension_law::{one_of('law', law, ('linear', 'langmuir'))}>"


def separate_drops(phase: int = 1) -> str:
    """The drops of this phase do not merge. It takes the model "allen-cahn" with two fluids."""
    return f"separate_drops<{one_of('phase', str(phase), ('1', '2'))}>"


def non_newtonian(law: str) -> str:
    """A viscosity that follows the shear rate: "power_law", "carreau_yasuda" or "bingham"."""
    return f"non_newtonian<rheology::{one_of('law', law, ('power_law', 'carreau_yasuda', 'bingham'))}>"


def eddy_viscosity() -> str:
    """Smagorinsky's model."""
    return "eddy_viscosity"
