"""A fit in one line."""

from ._wire import Record


def describe_fit(info: Record) -> str:
    outcome = "Converged" if info["converged"] else f"Not converged ({info['reason']})"
    return (
        f"{outcome}: chi2 = {info['chi2']:.6g} for {info['dof']} degrees of freedom, "
        f"in {info['seconds']:.2g} s."
    )
