; Barges carry crates between quays. Each has a limit on its load, and burns fuel by the distance.
(define (domain barges)
  (:requirements :typing :numeric-fluents)
  (:types barge crate quay)
  (:predicates (moored ?b - barge ?q - quay)
               (waits ?c - crate ?q - quay)
               (aboard ?c - crate ?b - barge)
               (has-pump ?q - quay))
  (:functions (weight ?c - crate)
              (load ?b - barge) (capacity ?b - barge)
              (fuel ?b - barge) (tank ?b - barge)
              (distance ?from ?to - quay) ; Without a value there is no waterway.
              (fuel-burnt))

  (:action take-on
    :parameters (?c - crate ?b - barge ?q - quay)
    :precondition (and (moored ?b ?q) (waits ?c ?q)
                       (<= (+ (load ?b) (weight ?c)) (capacity ?b)))
    :effect (and (aboard ?c ?b) (not (waits ?c ?q)) (increase (load ?b) (weight ?c))))

  (:action put-off
    :parameters (?c - crate ?b - barge ?q - quay)
    :precondition (and (moored ?b ?q) (aboard ?c ?b))
    :effect (and (waits ?c ?q) (not (aboard ?c ?b)) (decrease (load ?b) (weight ?c))))

  (:action sail
    :parameters (?b - barge ?from ?to - quay)
    :precondition (and (moored ?b ?from) (>= (fuel ?b) (distance ?from ?to)))
    :effect (and (moored ?b ?to) (not (moored ?b ?from))
                 (decrease (fuel ?b) (distance ?from ?to))
                 (increase (fuel-burnt) (distance ?from ?to))))

  (:action refuel
    :parameters (?b - barge ?q - quay)
    :precondition (and (moored ?b ?q) (has-pump ?q) (< (fuel ?b) (tank ?b)))
    :effect (assign (fuel ?b) (tank ?b))))
