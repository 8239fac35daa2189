use cliqueplan::sat::{Formula, Solver};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Whichever value variable 2 has, variable 1 is true.
    let formula: Formula = "p cnf 4 3\n1 2 0\n1 -2 0\n-1 3 4 0\n".parse()?;
    let stronger = Solver::new(&formula).preprocess()?.formula;
    assert_eq!(stronger.clauses().collect::<Vec<_>>(), [&[1][..], &[3, 4]]);
    stronger.write(std::io::stdout())?;
    Ok(())
}
