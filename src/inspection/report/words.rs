//! Numbers, as a report writes them.

pub fn commas(number: usize) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", commas(number / 1000), number % 1000),
    }
}

/// Each unit is 1024 of the one before.
pub fn size(bytes: usize) -> String {
    let power = (bytes.max(1).ilog2() / 10).min(3);
    let amount = bytes as f64 / f64::from(1 << (10 * power));
    let decimals = usize::from(power > 0 && amount < 100.0);
    format!("{amount:.decimals$} {}", ["B", "KB", "MB", "GB"][power as usize])
}

pub fn signed(number: i64, write: fn(usize) -> String) -> String {
    format!("{}{}", if number < 0 { '-' } else { '+' }, write(number.unsigned_abs() as usize))
}
