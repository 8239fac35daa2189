//! The sum of cardinality or XOR constraints that refutes a formula, cut to what a picture holds.

use std::collections::BTreeMap;

use serde::Serialize;

use super::excerpt::Start;
use crate::sat::{Constraint, Explanation, Refutation, Relation, Verdict};

const MAX_LITERALS_PER_CONSTRAINT: usize = 200;

#[derive(Serialize)]
pub(super) struct Sum<'a> {
    /// What the demands need and what the limits allow, unless the sum is one modulo 2.
    totals: Option<[usize; 2]>,
    sides: Vec<Side<'a>>,
    pub left_out: Vec<String>,
}

/// The constraints with one relation.
#[derive(Serialize)]
struct Side<'a> {
    title: &'static str,
    size: usize,
    rows: Vec<Row<'a>>,
}

#[derive(Serialize)]
struct Row<'a> {
    /// Such as `2 × at least 3 of 12`.
    label: String,
    literals: Start<'a>,
}

impl<'a> Sum<'a> {
    /// `None` if no such sum refutes the formula. Its sides share the room for `literals` evenly.
    pub fn new(explanation: &'a Explanation, literals: usize) -> Option<Self> {
        let Verdict::Unsatisfiable(why) = explanation.verdict else { return None };
        let by_relation = Vec::from_iter(explanation.sum.chunk_by(|a, b| a.relation == b.relation));
        let room = literals.checked_div(by_relation.len())?;
        let sides = Vec::from_iter(by_relation.into_iter().map(|side| Side::new(side, room)));
        let rows = sides.iter().flat_map(|side| &side.rows);
        let all_literals = explanation.sum.iter().map(|it| it.literals.len()).sum();
        let left_out = crate::report::left_out([
            (rows.clone().count(), explanation.sum.len(), "constraints"),
            (rows.map(|row| row.literals.shown.len()).sum(), all_literals, "literals"),
        ]);
        let totals = match why {
            Refutation::Cardinality { needed, allowed, .. } => Some([needed, allowed]),
            _ => None,
        };
        Some(Self { totals, sides, left_out })
    }

    /// A box for each constraint, and for each variable a line through the boxes that have it.
    pub fn dot_lines(&self) -> Vec<String> {
        let mut lines = vec![
            "node [shape=box, style=filled, fontname=Helvetica]".to_owned(),
            r##"edge [color="#8792a2", fontname=Helvetica, fontsize=9]"##.to_owned(),
        ];
        let sides = self.sides.iter().zip(["#dbe9fb", "#fbe0e2"].iter().cycle());
        let rows = sides.flat_map(|(side, colour)| side.rows.iter().map(move |row| (row, colour)));
        let mut holders = BTreeMap::<i32, Vec<String>>::new();
        for (number, (row, colour)) in (1..).zip(rows) {
            lines.push(format!(r#"c{number} [label="{}", fillcolor="{colour}"]"#, row.label));
            for literal in row.literals.shown {
                holders.entry(literal.abs()).or_default().push(format!("c{number}"));
            }
        }
        let shared = holders.iter().filter(|(_, holders)| holders.len() > 1);
        lines
            .extend(shared.map(|(variable, it)| format!("{} [label={variable}]", it.join(" -- "))));
        lines
    }
}

impl<'a> Side<'a> {
    fn new(constraints: &'a [Constraint], mut room: usize) -> Self {
        let rows = constraints.iter().map_while(|constraint| {
            let literals = Start::of(&constraint.literals, MAX_LITERALS_PER_CONSTRAINT);
            room = room.checked_sub(literals.shown.len().max(1))?;
            Some(Row { label: label(constraint), literals })
        });
        let title = match constraints[0].relation {
            Relation::AtLeast => "Demands",
            Relation::AtMost => "Limits",
            Relation::Exactly => "Exact counts",
            Relation::Parity => "XOR constraints",
        };
        Self { title, size: constraints.len(), rows: rows.collect() }
    }
}

fn label(Constraint { literals, relation, bound, weight }: &Constraint) -> String {
    let count = match relation {
        Relation::AtLeast => format!("at least {bound}"),
        Relation::AtMost => format!("at most {bound}"),
        Relation::Exactly => format!("exactly {bound}"),
        Relation::Parity => format!("an {} number", if *bound == 1 { "odd" } else { "even" }),
    };
    let times = if *weight > 1 { format!("{weight} × ") } else { String::new() };
    format!("{times}{count} of {}", literals.len())
}
