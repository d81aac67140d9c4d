//! Rewrites a shader so that it computes as badly as WGSL allows.
//!
//! WGSL names no rounding mode, so a sum, difference or product may be either neighbour of the exact
//! value. A quotient may be 2.5 ulp off. A root is the reciprocal of an inverse root that may be 2
//! ulp off, which makes 4.5. Here every such operation errs in one direction, so that errors add up.

use naga::{BinaryOperator, Expression, MathFunction, ScalarKind, TypeInner};

use super::translation::validate;

#[derive(Debug, Clone, Copy)]
pub enum Direction {
    /// Results grow in size and roots shrink, so that bounds come out low.
    AwayFromZero,
    TowardsZero,
}

/// The exact error of a sum is found by Knuth's TwoSum, and that of a product by Dekker's splitting.
const OPERATIONS: &str = "
// Zero, but no compiler can know that, so none can simplify across `opaque`.
var<private> unknown_zero: u32;

fn opaque(x: f32) -> f32 { return bitcast<f32>(bitcast<u32>(x) ^ unknown_zero); }

fn moved(x: f32, ulps: i32) -> f32 {
    return select(x, bitcast<f32>(bitcast<i32>(x) + ulps), abs(x) > 1e-30 && abs(x) < 1e38);
}

// Takes the other neighbour of `nearest + error` if that lies in the chosen direction.
fn directed(nearest: f32, error: f32) -> f32 {
    let outwards = select(error, -error, nearest < 0.0);
    return moved(nearest, select(0, SIGN, outwards * f32(SIGN) > 0.0));
}

fn worst_add_1(a: f32, b: f32) -> f32 {
    let sum = opaque(a + b);
    let part = opaque(sum - a);
    return directed(sum, opaque(a - opaque(sum - part)) + opaque(b - part));
}

fn worst_subtract_1(a: f32, b: f32) -> f32 { return worst_add_1(a, -b); }

fn worst_multiply_1(a: f32, b: f32) -> f32 {
    let product = opaque(a * b);
    let high = bitcast<vec2f>(bitcast<vec2u>(vec2(a, b)) & vec2(0xfffff000u));
    let low = vec2(a, b) - high;
    let error = opaque(opaque(opaque(high.x * high.y - product) + high.x * low.y) + low.x * high.y);
    return directed(product, error + low.x * low.y);
}

fn worst_divide_1(a: f32, b: f32) -> f32 { return moved(opaque(a / b), 2 * SIGN); }

fn worst_sqrt_1(x: f32) -> f32 { return moved(opaque(sqrt(x)), -4 * SIGN); }

fn worst_sqrt_2(x: vec2f) -> vec2f { return vec2(worst_sqrt_1(x.x), worst_sqrt_1(x.y)); }
";

const OPERATORS: [(BinaryOperator, &str, &str); 4] = [
    (BinaryOperator::Add, " + ", "add"),
    (BinaryOperator::Subtract, " - ", "subtract"),
    (BinaryOperator::Multiply, " * ", "multiply"),
    (BinaryOperator::Divide, " / ", "divide"),
];

/// Replaces each +, −, ×, ÷ and root of `f32` scalars and vectors by a call.
pub fn rewrite(text: &str, direction: Direction) -> String {
    // Naga writes every operation as `(a op b)`, compound assignments too.
    let (module, info) = validate(text);
    let text =
        naga::back::wgsl::write_string(&module, &info, naga::back::wgsl::WriterFlags::empty());
    let text = text.unwrap();
    let (module, info) = validate(&text);
    let functions = module.functions.iter().map(|(handle, function)| (function, &info[handle]));
    let main = (&module.entry_points[0].function, info.get_entry_point(0));

    // Each edit replaces so many bytes at a position. Of two calls that begin together, the longer
    // is the outer one.
    let mut edits: Vec<(usize, isize, usize, String)> = Vec::new();
    for (function, types) in functions.chain([main]) {
        let width =
            |handle: naga::Handle<Expression>| match *types[handle].ty.inner_with(&module.types) {
                TypeInner::Scalar(scalar) if scalar.kind == ScalarKind::Float => Some(1),
                TypeInner::Vector { size, scalar } if scalar.kind == ScalarKind::Float => {
                    Some(size as u8)
                }
                _ => None,
            };
        for (handle, expression) in function.expressions.iter() {
            let span = function.expressions.get_span(handle).to_range().unwrap_or_default();
            match *expression {
                Expression::Math { fun: MathFunction::Sqrt, .. } => {
                    let call = format!("worst_sqrt_{}", width(handle).unwrap());
                    edits.push((span.start, 0, "sqrt".len(), call));
                }
                Expression::Binary { op, left, .. } if width(left).is_some() => {
                    let Some((_, symbol, name)) = OPERATORS.iter().find(|it| it.0 == op) else {
                        continue;
                    };
                    let width = width(handle).unwrap();
                    let splat = if width == 1 { "f32".into() } else { format!("vec{width}f") };
                    let operator = span.start + outermost(&text[span.clone()], symbol);
                    let call = format!("worst_{name}_{width}({splat}(");
                    edits.push((span.start, -(span.len() as isize), 0, call));
                    edits.push((operator, 0, symbol.len(), format!("), {splat}(")));
                    edits.push((span.end, isize::MIN, 0, "))".into()));
                }
                _ => {}
            }
        }
    }
    // The third coordinate of an invocation is always zero.
    let id = main.0.arguments[0].name.as_ref().unwrap();
    let start = text.find("fn main(").unwrap();
    edits.push((
        start + text[start..].find('{').unwrap() + 1,
        0,
        0,
        format!("unknown_zero = {id}.z;"),
    ));
    edits.sort();

    let sign = if matches!(direction, Direction::AwayFromZero) { 1 } else { -1 };
    let (mut result, mut done) = (format!("const SIGN: i32 = {sign};{OPERATIONS}"), 0);
    for ((_, _, name), width) in
        OPERATORS.iter().flat_map(|it| (2..=4).map(move |width| (it, width)))
    {
        let lanes: String =
            (0..width).map(|i| format!("worst_{name}_1(a[{i}], b[{i}]), ")).collect();
        let vector = format!("vec{width}f");
        result += &format!("fn worst_{name}_{width}(a: {vector}, b: {vector}) -> {vector} ");
        result += &format!("{{ return {vector}({lanes}); }}\n");
    }
    for (position, _, replaced, insertion) in edits {
        result += &text[done..position];
        result += &insertion;
        done = position + replaced;
    }
    result + &text[done..]
}

/// Where `symbol` stands in `text` outside all brackets.
fn outermost(text: &str, symbol: &str) -> usize {
    let mut depth = 0;
    let found = text.char_indices().find(|&(at, character)| {
        depth += i32::from("([".contains(character)) - i32::from(")]".contains(character));
        depth == 0 && text[at..].starts_with(symbol)
    });
    found.unwrap_or_else(|| panic!("no{symbol}in {text}")).0
}
