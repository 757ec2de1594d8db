"""Interbank cascades, one trigger and one bank at a time."""


def cascade(
    exposures: list[list[float]],
    capital: list[float],
    triggers: list[int],
    credit_loss: float,
    funding_loss: float,
) -> tuple[int, int, float]:
    """Induced failures, rounds and capital lost. `funding_loss` is δρ."""
    banks = range(len(capital))
    failed, newly, losses, rounds = set(triggers), list(triggers), [0.0] * len(capital), -1
    while newly:
        for gone in newly:
            for bank in banks:
                losses[bank] += credit_loss * exposures[bank][gone]
                losses[bank] += funding_loss * exposures[gone][bank]
        newly = [bank for bank in banks if bank not in failed and losses[bank] > capital[bank]]
        failed.update(newly)
        rounds += 1
    others = [bank for bank in banks if bank not in triggers and capital[bank] >= 0]
    return len(failed) - len(triggers), rounds, sum(min(losses[b], capital[b]) for b in others)
