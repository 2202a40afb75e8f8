"""Exploring a canal lock, whose actions need facts to be absent and depend on constants."""

import pyndr

DOMAIN = """
(define (domain canal)
  (:requirements :typing :negative-preconditions :probabilistic-effects :conditional-effects)
  (:types boat gate level)
  (:constants low high - level)
  (:predicates (water ?l - level) (faces ?g - gate ?l - level) (open ?g - gate)
               (moored ?b - boat ?g - gate) (inside ?b - boat) (full) (unsealed) (tied ?b - boat))
  (:action open-gate :parameters (?g - gate)
    :precondition (and (not (open ?g)) (exists (?l - level) (and (faces ?g ?l) (water ?l))))
    :effect (and (open ?g) (unsealed)))
  (:action shut-gate :parameters (?g - gate)
    :precondition (open ?g)
    :effect (probabilistic 0.8 (and (not (open ?g)) (not (unsealed)))))
  (:action untie :parameters (?b - boat)
    :precondition (tied ?b)
    :effect (not (tied ?b)))
  (:action enter :parameters (?b - boat ?g - gate)
    :precondition (and (moored ?b ?g) (open ?g) (not (full)) (not (tied ?b)))
    :effect (and (inside ?b) (full) (not (moored ?b ?g))))
  (:action leave :parameters (?b - boat ?g - gate)
    :precondition (and (inside ?b) (open ?g))
    :effect (and (moored ?b ?g) (not (inside ?b)) (not (full)) (probabilistic 0.3 (tied ?b))))
  (:action pump :parameters ()
    :precondition (not (unsealed))
    :effect (and (when (water low) (probabilistic 0.6 (and (water high) (not (water low)))))
                 (when (water high) (and (water low) (not (water high)))))))
"""
PROBLEM = """
(define (problem up) (:domain canal)
  (:objects a b c - boat lower upper - gate)
  (:init (water high) (faces lower low) (faces upper high) (open upper) (unsealed)
         (moored a lower) (moored b lower) (moored c upper) (tied a) (tied b) (tied c))
  (:goal (and (moored a upper) (moored b upper) (moored c lower))))
"""


def test_the_explored_rules_take_every_boat_through(tmp_path):
    (tmp_path / "domain.pddl").write_text(DOMAIN)
    (tmp_path / "up.pddl").write_text(PROBLEM)
    world = pyndr.load_world(tmp_path / "up.pddl")
    model = pyndr.explore(world, 400)
    assert not model.exploration.never_worked
    assert pyndr.run(model, world, episodes=10).success_rate >= 0.9
