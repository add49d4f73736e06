//! The Bayesian network interchange format, as bnlearn, pgmpy, aGrUM and JavaBayes write it.

use leadtime_base::{FileError, Source};

use super::builder::{NetworkBuilder, RowContent};
use super::given::Given;
use super::tokens::{Syntax, Token, Tokens};
use crate::network::{Network, NodeKind};

static SYNTAX: Syntax = Syntax { marks: "{}()[],;|", comments: &[("//", "\n"), ("/*", "*/")] };

pub fn read(source: &Source) -> Result<Network, FileError> {
    let mut tokens = Tokens::new(source, &SYNTAX)?;
    let mut builder = NetworkBuilder::new(source, RowContent::Probabilities);
    // A table may come before the variables that it names.
    let mut tables = Vec::new();
    while tokens.next != Token::End {
        match tokens.next {
            Token::Word("network") => {
                builder.network.title = tokens.words("", '{')?[1..].join(" ");
                skip_properties(&mut tokens)?;
                tokens.mark('}')?;
            }
            Token::Word("variable") => variable(&mut tokens, &mut builder)?,
            Token::Word("probability") => {
                tables.push(tokens.clone());
                tokens.words("(){[],;|", '}')?;
            }
            _ => return Err(tokens.expected("`network`, `variable` or `probability`")),
        }
    }
    for mut tokens in tables {
        table(&mut tokens, &mut builder)?;
    }
    builder.finish()
}

fn skip_properties(tokens: &mut Tokens<'_>) -> Result<(), FileError> {
    while tokens.next == Token::Word("property") {
        tokens.words(SYNTAX.marks, ';')?;
    }
    Ok(())
}

fn variable(tokens: &mut Tokens<'_>, builder: &mut NetworkBuilder<'_>) -> Result<(), FileError> {
    let at = tokens.at;
    tokens.advance()?;
    let name = tokens.word("the variable's name")?;
    tokens.mark('{')?;
    skip_properties(tokens)?;
    for keyword in ["type", "discrete"] {
        if tokens.next != Token::Word(keyword) {
            return Err(tokens.expected(format!("`type discrete` for `{name}`")));
        }
        tokens.advance()?;
    }
    tokens.mark('[')?;
    let count = tokens.numbers("", ']')?;
    tokens.mark('{')?;
    let states = tokens.words(",", '}')?;
    let node = builder.declare(at, name, NodeKind::Chance, &states)?;
    if count != [states.len() as f64] {
        let message = format!("lists {} states; put that number in the brackets", states.len());
        return Err(builder.error(at, node, message));
    }
    tokens.take(';')?;
    skip_properties(tokens)?;
    tokens.mark('}')
}

fn table(tokens: &mut Tokens<'_>, builder: &mut NetworkBuilder<'_>) -> Result<(), FileError> {
    let start = tokens.at;
    tokens.advance()?;
    tokens.mark('(')?;
    let node = builder.find(start, tokens.word("a variable's name")?)?;
    tokens.take('|')?;
    builder.connect(start, node, &tokens.words(",", ')')?)?;
    tokens.mark('{')?;
    skip_properties(tokens)?;
    if tokens.next == Token::Word("table") {
        let at = tokens.at;
        tokens.advance()?;
        let numbers = tokens.numbers(",", ';')?;
        skip_properties(tokens)?;
        tokens.mark('}')?;
        // Here the variable's own state changes slowest.
        let (width, rows) = (builder.network.nodes[node].width(), builder.network.rows(node));
        let turned = (0..numbers.len()).map(|at| numbers[at % width * rows + at / width]);
        let fits = numbers.len() == builder.room(at, node)?;
        return builder.fill(at, node, if fits { turned.collect() } else { numbers.clone() });
    }
    let mut given = Given::new(builder, start, node)?;
    while !tokens.take('}')? {
        let at = tokens.at;
        if tokens.take('(')? {
            let states = tokens.words(",", ')')?;
            given.add(builder, at, &states, &tokens.numbers(",", ';')?)?;
        } else if tokens.next == Token::Word("default") {
            tokens.advance()?;
            given.otherwise(builder, at, tokens.numbers(",", ';')?)?;
        } else {
            return Err(tokens.expected("a row, `default` or `}`"));
        }
        skip_properties(tokens)?;
    }
    given.finish(builder, start)
}
