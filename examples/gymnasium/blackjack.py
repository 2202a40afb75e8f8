"""Blackjack. No goal is given: the aim is the environment's own reward, which is random."""

from collections import Counter
from functools import cache

import gymnasium

import pyndr

# The deck is infinite, and a jack, a queen and a king count as 10.
CARDS = {card: (4 if card == 10 else 1) / 13 for card in range(1, 11)}


def facts(observation, env=None):
    """`dealer` is the dealer's open card, and `ace` says that an ace of ours counts as 11."""
    total, dealer, ace = observation
    return {"total": total, "dealer": dealer, "ace": bool(ace)}


def world():
    return pyndr.from_gymnasium(
        gymnasium.make("Blackjack-v1"), facts=facts, actions=["stick", "hit"]
    )


def with_card(hand, card):
    """A hand is its total, and whether an ace in it counts as 11."""
    total, ace = hand
    low = total - 10 * ace + card
    return (low + 10, True) if (ace or card == 1) and low <= 11 else (low, False)


@cache
def dealer_totals(hand):
    """The chance of each total that the dealer ends with. One over 21 counts as 0."""
    if hand[0] >= 17:
        return {hand[0] * (hand[0] <= 21): 1.0}
    totals = Counter()
    for card, p in CARDS.items():
        totals.update({n: p * q for n, q in dealer_totals(with_card(hand, card)).items()})
    return totals


def worth(policy):
    """The exact mean reward of a game, if `policy(facts)` is "hit" or "stick"."""

    @cache
    def action(hand, dealer):
        return str(policy(facts((hand[0], dealer, hand[1]))))

    @cache
    def value(hand, dealer, natural=False):
        if hand[0] > 21:
            return -1.0
        if action(hand, dealer) == "hit":
            return sum(p * value(with_card(hand, card), dealer) for card, p in CARDS.items())
        # A natural is 21 in two cards. It wins unless the dealer has one too.
        if natural:
            return 1 - {1: CARDS[10], 10: CARDS[1]}.get(dealer, 0)
        totals = dealer_totals(with_card((0, False), dealer))
        return sum(p * ((hand[0] > n) - (hand[0] < n)) for n, p in totals.items())

    hands = Counter()
    for first, p in CARDS.items():
        for second, q in CARDS.items():
            hands[with_card(with_card((0, False), first), second)] += p * q
    return sum(
        p * q * value(hand, dealer, hand[0] == 21)
        for hand, p in hands.items()
        for dealer, q in CARDS.items()
    )


if __name__ == "__main__":
    model = pyndr.learn(pyndr.generate(world(), 20_000))
    print(model, pyndr.run(model, world(), episodes=1000), sep="\n\n")
