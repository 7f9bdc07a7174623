//! The workbench's results as views.

use serde_json::{Map, Value, json};

use super::conflicts::{self, Counts};
use super::grammar::{EMPTY, Grammar, Symbol};
use super::predict::Predictions;
use super::sets::Sets;
use super::{MOST_CELLS, Method, Refusal, show_conflicts, table};
use crate::source::Diagnostics;
use crate::view::{Format, Graph, Table, View};

/// What can be shown of a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Show {
    /// The numbered productions.
    Rules,
    /// The FIRST sets.
    First,
    /// The FOLLOW sets.
    Follow,
    /// The item sets and their transitions.
    States,
    /// The ACTION table.
    Action,
    /// The GOTO table.
    Goto,
    /// Both side by side, or the LL(1) prediction table.
    Table,
    /// The conflicts by cause, with counterexamples, and a count for every method. Having any is an error.
    Conflicts,
    /// Counts of symbols, states and conflicts.
    Summary,
}

pub fn show(
    grammar: &Grammar,
    what: Show,
    method: Method,
    format: Format,
    diagnostics: &mut Diagnostics,
) -> Result<View, Refusal> {
    let table = match what {
        Show::States => return states(&table::Table::new(grammar, method)?, format),
        Show::Conflicts => return show_conflicts::show(grammar, method, format, diagnostics),
        Show::Rules => rules(grammar),
        Show::First => first_sets(grammar),
        Show::Follow => follow_sets(grammar),
        Show::Action | Show::Table if method == Method::Ll1 => predictions(grammar)?,
        Show::Action | Show::Goto | Show::Table => actions(&table::Table::new(grammar, method)?, what)?,
        Show::Summary => summary(grammar, method)?,
    };
    Ok(View::Table(table))
}

fn names(grammar: &Grammar, symbols: impl IntoIterator<Item = Symbol>) -> Vec<&str> {
    symbols.into_iter().map(|symbol| grammar.names[symbol].as_str()).collect()
}

fn rules(grammar: &Grammar) -> Table {
    let mut table =
        Table::with_course_line(&["number", "left", "right"], |row| format!("({}) {} -> {}", row[0], row[1], row[2]));
    for (number, production) in grammar.productions.iter().enumerate() {
        let right = names(grammar, production.right.iter().copied());
        table.push([json!(number), json!(grammar.names[production.left]), json!(right)]);
    }
    table
}

fn first_sets(grammar: &Grammar) -> Table {
    let sets = Sets::new(grammar, |_| true);
    let table =
        Table::with_course_line(&["nonterminal", "first"], |row| format!("FIRST({}) = {{ {} }}", row[0], row[1]));
    fill_with_sets(table, grammar, |symbol| {
        let mut members = names(grammar, sets.first[symbol].ones());
        if sets.nullable[symbol] {
            members.push(EMPTY);
        }
        members
    })
}

fn follow_sets(grammar: &Grammar) -> Table {
    let sets = Sets::new(grammar, |_| true);
    let table =
        Table::with_course_line(&["nonterminal", "follow"], |row| format!("FOLLOW({}) = {{ {} }}", row[0], row[1]));
    fill_with_sets(table, grammar, |symbol| names(grammar, sets.follow[symbol].ones()))
}

/// Adds a row for each nonterminal.
fn fill_with_sets<'g>(mut table: Table, grammar: &Grammar, members_of: impl Fn(Symbol) -> Vec<&'g str>) -> Table {
    let mut object = Map::new();
    for symbol in grammar.nonterminals() {
        let members = members_of(symbol);
        table.push([json!(grammar.names[symbol]), json!(members.join(" "))]);
        object.insert(grammar.names[symbol].clone(), json!(members));
    }
    table.with_json(object.into())
}

fn states(table: &table::Table, format: Format) -> Result<View, Refusal> {
    if table.item_count() > MOST_CELLS {
        return Err(Refusal::TooLarge);
    }
    Ok(match format {
        Format::Csv => View::Table(states_as_rows(table)),
        Format::Json => View::Table(Table::new(&[]).with_json(states_as_json(table))),
        Format::Text | Format::Dot | Format::Svg => View::Graph(states_as_graph(table)),
    })
}

/// A row for each item.
fn states_as_rows(table: &table::Table) -> Table {
    let grammar = table.automaton.grammar;
    let mut rows = Table::new(&["state", "item", "lookaheads", "next"]);
    for (number, row) in table.rows.iter().enumerate() {
        for (item, lookaheads) in table.items(row) {
            let text = grammar.item(item.production, item.dot);
            let lookaheads = lookaheads.map(|set| names(grammar, set.ones()));
            let next = item.rest(grammar).first().and_then(|&symbol| row.target(symbol));
            rows.push([json!(number), json!(text), json!(lookaheads), json!(next)]);
        }
    }
    rows
}

fn states_as_json(table: &table::Table) -> Value {
    let grammar = table.automaton.grammar;
    let mut states = Vec::new();
    for (number, row) in table.rows.iter().enumerate() {
        let mut items = Vec::new();
        for (item, lookaheads) in table.items(row) {
            let lookaheads = lookaheads.map(|set| names(grammar, set.ones()));
            items.push(json!({"item": grammar.item(item.production, item.dot), "lookaheads": lookaheads}));
        }
        let transitions: Value = row.moves.iter().map(|&(symbol, target)| (&grammar.names[symbol], target)).collect();
        states.push(json!({"state": number, "items": items, "transitions": transitions}));
    }
    states.into()
}

fn states_as_graph(table: &table::Table) -> Graph {
    const NO_SOURCE_LINE: u32 = 0;
    let grammar = table.automaton.grammar;
    let mut graph = Graph::default();
    graph.start_group("");
    for (number, row) in table.rows.iter().enumerate() {
        let mut lines = Vec::new();
        for (item, lookaheads) in table.items(row) {
            let mut line = grammar.item(item.production, item.dot);
            if let Some(set) = lookaheads {
                line += &format!(" , {}", grammar.spelt(set.ones()));
            }
            lines.push((line, NO_SOURCE_LINE));
        }
        let arrows = row.moves.iter().map(|&(symbol, target)| (format!("I{target}"), grammar.names[symbol].clone()));
        graph.add(format!("I{number}"), lines, arrows.collect());
    }
    graph
}

/// A table with a column for each of `symbols`. In JSON, a row's cells that are not empty are in the object that
/// `group` names for their symbol.
fn grid(
    grammar: &Grammar,
    corner: &str,
    heads: Vec<Value>,
    symbols: Vec<Symbol>,
    group: impl Fn(Symbol) -> &'static str,
    cell: impl Fn(usize, Symbol) -> String,
) -> Result<Table, Refusal> {
    if heads.len() * symbols.len() > MOST_CELLS {
        return Err(Refusal::TooLarge);
    }
    let mut columns = vec![corner];
    columns.extend(names(grammar, symbols.iter().copied()));
    let mut table = Table::new(&columns);
    let mut objects = Vec::new();
    for (number, head) in heads.into_iter().enumerate() {
        let mut object = json!({corner: head});
        let mut row = vec![head];
        for &symbol in &symbols {
            let text = cell(number, symbol);
            if !text.is_empty() {
                object[group(symbol)][&grammar.names[symbol]] = json!(text);
            }
            row.push(Value::String(text));
        }
        objects.push(object);
        table.push(row);
    }
    Ok(table.with_json(objects.into()))
}

fn actions(table: &table::Table, what: Show) -> Result<Table, Refusal> {
    let grammar = table.automaton.grammar;
    let mut symbols = Vec::new();
    if what != Show::Goto {
        symbols.extend(0..grammar.terminal_count);
    }
    if what != Show::Action {
        symbols.extend(grammar.nonterminals());
    }
    let cell = |state: usize, symbol| {
        let row = &table.rows[state];
        if !grammar.is_terminal(symbol) {
            row.target(symbol).map(|target| target.to_string()).unwrap_or_default()
        } else if row.forbids(symbol) {
            String::new()
        } else {
            row.actions(symbol).iter().map(ToString::to_string).collect::<Vec<_>>().join("/")
        }
    };
    let group = |symbol| if grammar.is_terminal(symbol) { "action" } else { "goto" };
    grid(grammar, "state", (0..table.rows.len()).map(Value::from).collect(), symbols, group, cell)
}

fn predictions(grammar: &Grammar) -> Result<Table, Refusal> {
    let predictions = Predictions::new(grammar);
    let cell = |row: usize, terminal| {
        let productions = predictions.at(grammar.nonterminals().start + row, terminal).into_iter();
        productions.map(|production| grammar.rule(production)).collect::<Vec<_>>().join(" / ")
    };
    let heads = names(grammar, grammar.nonterminals()).into_iter().map(Value::from).collect();
    grid(grammar, "nonterminal", heads, (0..grammar.terminal_count).collect(), |_| "predict", cell)
}

pub fn counts_object(counts: Counts) -> Map<String, Value> {
    let Counts { states, shift_reduce, reduce_reduce, cells, .. } = counts;
    let pairs =
        [("states", states), ("shift_reduce", shift_reduce), ("reduce_reduce", reduce_reduce), ("conflicts", cells)];
    pairs.into_iter().map(|(name, count)| (name.to_owned(), count.into())).collect()
}

fn summary(grammar: &Grammar, method: Method) -> Result<Table, Refusal> {
    let mut object = counts_object(conflicts::count(grammar, method)?);
    // The end marker, the added start symbol and its production are not counted.
    object.insert("terminals".to_owned(), json!(grammar.terminal_count - 1));
    object.insert("nonterminals".to_owned(), json!(grammar.nonterminals().len()));
    object.insert("productions".to_owned(), json!(grammar.productions.len() - 1));
    object.insert("method".to_owned(), json!(method.name()));
    let mut table = Table::with_course_line(&["name", "value"], |row| format!("{:14} {}", row[0], row[1]));
    for (name, value) in &object {
        table.push([json!(name), value.clone()]);
    }
    Ok(table.with_json(object.into()))
}
