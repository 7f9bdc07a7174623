//! Records, pointers, address constants and calls through pointers. Each test starts with the C that it stands for.

use super::*;

fn offsets(types: &Types, ty: TypeId) -> Vec<u32> {
    let Type::Record(record) = types[ty] else { panic!("it is a record") };
    types.records[record].fields.iter().map(|field| field.offset).collect()
}

/// The figures follow from the System V ABIs for MIPS and PowerPC.
#[test]
fn records_are_laid_out_as_c_lays_them_out() {
    let mut types = Types::default();
    let mut record = |fields: &[(TypeId, &[u32])], is_union| {
        let ty = types.declare_record("r");
        let member = |&(ty, lengths)| Member { name: "f", ty: types.array_of(ty, lengths), width: None };
        let fields: Vec<_> = fields.iter().map(member).collect();
        types.define_record(ty, &fields, is_union);
        (ty, (offsets(&types, ty), types.bytes(ty), types.alignment(ty)))
    };
    // struct { char a; double b; short c; }
    assert_eq!(record(&[(CHAR, &[]), (DOUBLE, &[]), (SHORT, &[])], false).1, (vec![0, 8, 16], 24, 8));
    // struct inner { char a[3]; short b; char c; }
    let (inner, layout) = record(&[(CHAR, &[3]), (SHORT, &[]), (CHAR, &[])], false);
    assert_eq!(layout, (vec![0, 4, 6], 8, 2));
    // struct { char a; struct inner b[2][3]; long long c; }
    assert_eq!(record(&[(CHAR, &[]), (inner, &[2, 3]), (LONG, &[])], false).1, (vec![0, 2, 56], 64, 8));
    // union { char a[5]; int b; }
    assert_eq!(record(&[(CHAR, &[5]), (INT, &[])], true).1, (vec![0, 0], 8, 4));
    // Far too large, but it must not wrap to something small.
    assert!(record(&[(INT, &[u32::MAX; 3]), (INT, &[])], false).1.1 > u64::MAX / 16);
}

/// `struct r bump(struct r x) { x.last += 1; return x; }`, for records of each alignment, short and long.
#[test]
fn a_record_is_assigned_passed_and_returned_as_a_copy() {
    assert_runs(|script| {
        for (ty, padding) in [(CHAR, 1), (CHAR, 31), (SHORT, 2), (INT, 40), (LONG, 1)] {
            let middle = script.program.types.array_of(ty, &[padding]);
            let record = script.record(&[ty, middle, ty], false);
            let bump = script.function(&[record], record, |script, _, parameters| {
                let (last, one) = (script.field(Place::Variable(parameters[0]), 2), script.number(1, ty));
                let update = script.update(last, Operator::Add, one, false);
                script.run(update);
                Some(script.value_of(parameters[0]))
            });
            // struct r a = {0}, b[2];  a.first = -5;  a.last = 7;  b[1].first = 9;  b[0] = bump(bump(a.last ? a :
            // b[1]));
            let pair = script.program.types.array_of(record, &[2]);
            let (a, b) = (script.variable(record), script.variable(pair));
            let clear = script.zero(a);
            script.body.push(clear);
            let [b0, b1] = [0, 1].map(|index| {
                let index = script.int(index);
                script.at(b, index)
            });
            let a = Place::Variable(a);
            for (place, index, value) in [(a, 0, -5), (a, 2, 7), (b1, 0, 9)] {
                let field = script.field(place, index);
                script.set_int(field, value);
            }
            let last = script.field(a, 2);
            let (last, yes, no) = (script.load(last), script.load(a), script.load(b1));
            let test = script.convert(last, INT);
            let chosen = script.expr(ExprKind::Conditional(test, yes, no), record);
            let once = script.call(bump, vec![chosen]);
            let twice = script.call(bump, vec![once]);
            script.set(b0, twice);
            for (place, index, expected) in [(a, 2, 7), (b0, 0, -5), (b0, 2, 9), (b1, 0, 9)] {
                let field = script.field(place, index);
                script.check_at(field, expected);
            }
        }
    });
}

/// `int x, *p = &x; for (…) { x = x + 1; *p *= 2; }`, with `p` reached in ways that an optimiser may lose sight of.
#[test]
fn a_store_through_a_pointer_changes_the_variable() {
    assert_runs(|script| {
        let pointer = script.pointer_to(INT);
        let same = script.function(&[pointer], pointer, |script, _, parameters| Some(script.value_of(parameters[0])));
        let same_by_pointer = script.function_address(same);
        let holder = script.table(pointer, &[Constant::Number(0); 2]);
        for (way, is_global) in (0..5).flat_map(|way| [(way, false), (way, true)]) {
            let x = if is_global { script.global("x", Span::default(), INT) } else { script.variable(INT) };
            script.set_int(Place::Variable(x), 0);
            let address = script.address_of(x);
            script.repeat(20, |script, index| {
                let parity = script.int_expr(ExprKind::Odd(index));
                let reached = match way {
                    0 => script.call(same, vec![address]),
                    1 => script.expr(ExprKind::CallIndirect(same_by_pointer, [address].into()), pointer),
                    2 => {
                        let cell = script.at(holder, parity);
                        script.set(cell, address);
                        // A call whose effects are unknown keeps the load from being answered by the store.
                        let barrier = script.load(cell);
                        let barrier = script.expr(ExprKind::CallIndirect(same_by_pointer, [barrier].into()), pointer);
                        script.run(barrier);
                        script.load(cell)
                    }
                    3 => {
                        let (number, mask) = (script.convert(address, INT), script.int(-4));
                        let marked = script.binary(Operator::Or, number, parity);
                        let number = script.binary(Operator::And, marked, mask);
                        script.convert(number, pointer)
                    }
                    _ => {
                        let other = script.variable(INT);
                        let (other, limit) = (script.address_of(other), script.int(400));
                        let square = script.binary(Operator::Mul, index, index);
                        let always = script.binary(Operator::Compare(Relation::Ne), square, limit);
                        script.expr(ExprKind::Conditional(always, address, other), pointer)
                    }
                };
                let (saving, p) = script.save(reached);
                let (p, one, two) = (script.load(p), script.int(1), script.int(2));
                let steps = [
                    saving,
                    script.update(Place::Variable(x), Operator::Add, one, false),
                    script.update(Place::At(p), Operator::Mul, two, false),
                ];
                for step in steps {
                    script.run(step);
                }
            });
            script.check_at(Place::Variable(x), (1 << 21) - 2);
        }
    });
}

/// `struct node { short value; double weight; struct node *next; } nodes[3] = {{-1, 0.5, &nodes[2]}, …}`, and a table
/// of functions. With `beyond`, they lie after more data than spim loads.
fn check_initial_addresses(script: &mut Script, beyond: u32) {
    let node = script.program.types.declare_record("node");
    let link = script.pointer_to(node);
    let padding = script.program.types.array_of(CHAR, &[beyond]);
    script.define_record(node, &[SHORT, DOUBLE, link], false);
    let square = script.function(&[LONG], LONG, |script, _, parameters| {
        let x = script.value_of(parameters[0]);
        Some(script.binary(Operator::Mul, x, x))
    });
    let square = script.function_address(square);
    let nodes = script.program.types.array_of(node, &[3]);
    let whole = script.record(&[padding, nodes, script.type_of(square), link], false);
    let global = script.global("whole", Span::default(), whole);
    // Only the address in `whole` leads to this one.
    let last = script.global("last", Span::default(), node);
    script.initialise(last, 0, SHORT, Constant::Number(300));

    let [nodes, function, first] = [1, 2, 3].map(|index| script.field(Place::Variable(global), index));
    let nodes = script.value_at(nodes);
    let [node_0, node_1, node_2] = [0, 1, 2].map(|index| {
        let index = script.int(index);
        script.element(nodes, index, 0, None)
    });
    let address = |place| if let Place::At(address) = place { address } else { unreachable!() };
    let mut contents = Vec::new();
    for (place, value, next) in
        [(node_0, -1, address(node_2)), (node_1, 20, script.address_of(last)), (node_2, -4000, address(node_1))]
    {
        contents.push((script.field(place, 0), script.number(value, SHORT)));
        contents.push((script.field(place, 1), script.double(value as f64 / 3.0)));
        contents.push((script.field(place, 2), next));
    }
    contents.extend([(function, square), (first, address(node_0))]);
    for (place, value) in contents {
        let Some(Constant::Address(_, offset)) = script.program.evaluate(address(place)) else {
            panic!("it is constant")
        };
        let (ty, value) = (script.type_of(value), script.program.evaluate(value).unwrap());
        script.initialise(global, offset as u32, ty, value);
    }

    let cursor = Place::Variable(script.variable(link));
    let (first, here) = (script.load(first), Place::At(script.load(cursor)));
    script.set(cursor, first);
    let [value, weight, next] = [0, 1, 2].map(|index| {
        let field = script.field(here, index);
        script.load(field)
    });
    for (expected, its_weight) in [(-1, -1.0 / 3.0), (-4000, -4000.0 / 3.0), (20, 20.0 / 3.0), (300, 0.0)] {
        script.check(value, expected);
        script.check(weight, f64::to_bits(its_weight) as i64);
        script.set(cursor, next);
    }
    script.check_at(cursor, 0);
    let (function, argument) = (script.load(function), script.number(100_000, LONG));
    let call = script.expr(ExprKind::CallIndirect(function, [argument].into()), LONG);
    script.check(call, 10_000_000_000);
}

#[test]
fn a_global_can_start_with_addresses() {
    assert_runs(|script| check_initial_addresses(script, 3));
}

#[test]
fn so_can_one_that_the_start_up_code_has_to_fill() {
    assert_runs(|script| check_initial_addresses(script, 200_000));
}

/// `short a[4] = {…}, *p = a;  *p++;  p += 2;  *p--;  p += 0 as if it were postfix;  p > a`
#[test]
fn a_pointer_moves_by_whole_elements() {
    assert_runs(|script| {
        let table = script.table(SHORT, &[-1, -2, -3, -4].map(Constant::Number));
        let (pointer, start) = (script.pointer_to(SHORT), script.value_of(table));
        let p = Place::Variable(script.variable(pointer));
        script.set(p, start);
        for (op, count, gives_old, expected) in [
            (Operator::Add, 1, true, -1),
            (Operator::Add, 2, false, -4),
            (Operator::Sub, 1, true, -4),
            (Operator::Add, 0, true, -3),
        ] {
            let count = script.int(count);
            let moved = script.update(p, op, count, gives_old);
            script.check_at(Place::At(moved), expected);
        }
        let end = script.load(p);
        let is_after = script.binary(Operator::Compare(Relation::Gt), end, start);
        script.check(is_after, 1);
    });
}

/// Each call of a recursive function has its own variables, also those that its nested function reaches in memory.
#[test]
fn a_nested_function_sees_the_long_and_the_addressed_variable_of_its_own_call() {
    assert_runs(|script| {
        let outer = script.function(&[LONG, CHAR], LONG, |script, itself, parameters| {
            let (long, depth) = (parameters[0], parameters[1]);
            let inner = script.function(&[], LONG, |script, _, _| {
                let (address, long) = (script.address_of(depth), script.value_of(long));
                let depth = script.load(Place::At(address));
                let depth = script.convert(depth, LONG);
                Some(script.binary(Operator::Mul, long, depth))
            });
            // (depth ? outer(long + long, depth - 1) : 0) + inner()
            let (long, depth, one) = (script.value_of(long), script.value_of(depth), script.number(1, CHAR));
            let arguments = vec![script.binary(Operator::Add, long, long), script.binary(Operator::Sub, depth, one)];
            let (deeper, zero) = (script.call(itself, arguments), script.number(0, LONG));
            let deeper = script.expr(ExprKind::Conditional(depth, deeper, zero), LONG);
            let own = script.call(inner, Vec::new());
            Some(script.binary(Operator::Add, deeper, own))
        });
        let arguments = vec![script.number(1 << 31, LONG), script.number(3, CHAR)];
        let call = script.call(outer, arguments);
        script.check(call, (3 + 2 * 2 + 4) << 31);
    });
}
