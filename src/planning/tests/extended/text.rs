//! A random task with numbers and rules as PDDL.

use super::random::{
    Argument, Effect, Expression, FUNCTIONS, Formula, GLOBAL, Named, PREDICATES, Random, Write,
};

impl Random {
    pub fn domain(&self) -> String {
        let declared = |letter, count| {
            String::from_iter((0..count).map(|it| named(letter, (it, Argument::Own))))
        };
        let mut text = format!(
            "(define (domain random) (:predicates {} (link ?x ?y) (d0 ?x) (d1 ?x) (d2 ?x)) (:functions {})",
            declared('p', PREDICATES),
            declared('f', FUNCTIONS)
        );
        text.extend(
            self.rules.iter().map(|(head, body)| format!("\n(:derived (d{head} ?x) {body})")),
        );
        for (number, (precondition, effects)) in self.schemas.iter().enumerate() {
            let effects = String::from_iter(effects.iter().map(Effect::text));
            text += &format!(
                "\n(:action a{number} :parameters (?x) :precondition {precondition} :effect (and {effects}))"
            );
        }
        text + ")"
    }

    /// The goal is wanted for each object.
    pub fn problem(&self) -> String {
        let mut init =
            String::from_iter(self.links.iter().map(|(from, to)| format!("(link o{from} o{to})")));
        for object in 0..self.objects {
            let of_object = |letter, number| {
                named(letter, (number, Argument::Own)).replace("?x", &format!("o{object}"))
            };
            let first = if object == 0 { 0 } else { GLOBAL };
            init.extend(
                (first..PREDICATES)
                    .filter(|&it| self.atoms[object][it])
                    .map(|it| of_object('p', it)),
            );
            let value = |it: usize| {
                Some(format!(
                    "(= {} {})",
                    of_object('f', it),
                    Expression::Halves(self.halves[object][it]?)
                ))
            };
            init.extend((first..FUNCTIONS).filter_map(value));
        }
        let objects = String::from_iter((0..self.objects).map(|object| format!(" o{object}")));
        format!(
            "(define (problem random) (:domain random) (:objects{objects}) (:init {init})\n(:goal (forall (?x) {})))",
            self.goal
        )
    }
}

fn variable(argument: Argument) -> &'static str {
    match argument {
        Argument::Own => "?x",
        Argument::Other => "?y",
    }
}

fn named(letter: char, (number, argument): Named) -> String {
    if number < GLOBAL {
        format!("({letter}{number})")
    } else {
        format!("({letter}{number} {})", variable(argument))
    }
}

impl std::fmt::Display for Expression {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Halves(halves) => write!(out, "{}", *halves as f64 / 2.0),
            Self::Fluent(fluent) => write!(out, "{}", named('f', *fluent)),
            Self::Applied(operator, operands) => {
                write!(out, "({operator} {} {})", operands[0], operands[1])
            }
        }
    }
}

impl std::fmt::Display for Formula {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Atom(atom) => write!(out, "{}", named('p', *atom)),
            Self::Derived(number, argument) => write!(out, "(d{number} {})", variable(*argument)),
            Self::Link => write!(out, "(link ?x ?y)"),
            Self::Compare(relation, [left, right]) => write!(out, "({relation} {left} {right})"),
            Self::Not(inner) => write!(out, "(not {inner})"),
            Self::Junction(is_all, parts) => {
                let parts = String::from_iter(parts.iter().map(ToString::to_string));
                write!(out, "({} {parts})", if *is_all { "and" } else { "or" })
            }
            Self::Quantified(is_all, body) => {
                write!(out, "({} (?y) {body})", if *is_all { "forall" } else { "exists" })
            }
        }
    }
}

impl Effect {
    fn text(&self) -> String {
        let write = match &self.write {
            Write::Literal(atom, true) => named('p', *atom),
            Write::Literal(atom, false) => format!("(not {})", named('p', *atom)),
            Write::Change(kind, target, amount) => {
                format!("({kind} {} {amount})", named('f', *target))
            }
        };
        let when = format!("(when {} {write})", self.condition);
        if self.is_quantified { format!("(forall (?y) {when})") } else { when }
    }
}
