//! Two years of orders.

use beryl_value::Date;

use crate::catalogue::Product;
use crate::people::Customer;
use crate::random::Random;

pub const LAST_YEAR: i32 = 2025;
const ORDERS: usize = 1300;
/// Shops stock up in spring, and again before the holidays.
const MONTH_WEIGHTS: [i64; 12] = [5, 6, 10, 13, 13, 10, 8, 7, 8, 10, 9, 6];

pub struct Order {
    pub customer: usize,
    pub date: Date,
    pub required: Date,
    /// `None` while it waits.
    pub shipped: Option<Date>,
    pub carrier: &'static str,
    pub paid: bool,
    pub lines: Vec<Line>,
}

pub struct Line {
    pub product: usize,
    pub quantity: i64,
    pub cents: i64,
    pub discount_percent: i64,
}

impl Line {
    /// After its discount, rounded to the cent.
    pub fn amount(&self) -> i64 {
        (self.quantity * self.cents * (100 - self.discount_percent) + 50) / 100
    }
}

impl Order {
    pub fn amount(&self) -> i64 {
        self.lines.iter().map(Line::amount).sum()
    }
}

/// In order of date. Every customer has one in the last year.
pub fn orders(random: &mut Random, customers: &[Customer], products: &[Product]) -> Vec<Order> {
    let sizes: Vec<i64> = customers.iter().map(|customer| customer.size).collect();
    let mut orders = Vec::new();
    while orders.len() < ORDERS {
        let (customer, year) = match orders.len() {
            index if index < customers.len() => (index, LAST_YEAR),
            _ => (random.weighted(&sizes), LAST_YEAR - i32::from(random.between(1, 100) <= 57)),
        };
        let day = Date::from_ymd(
            year,
            random.weighted(&MONTH_WEIGHTS) as u32 + 1,
            random.between(1, 31) as u32,
        );
        if let Some(date) = day.filter(|date| (2..=6).contains(&date.weekday())) {
            orders.push(order(random, customer, sizes[customer], date, products));
        }
    }
    orders.sort_by_key(|order| order.date);
    orders
}

fn order(
    random: &mut Random,
    customer: usize,
    size: i64,
    date: Date,
    products: &[Product],
) -> Order {
    let mut chosen: Vec<usize> = (0..random.pick(&[1, 2, 2, 3, 3, 4, 5]))
        .map(|_| random.between(0, products.len() as i64 - 1) as usize)
        .collect();
    chosen.sort_unstable();
    chosen.dedup();
    let year = date.ymd().0;
    let lines = chosen.into_iter().map(|product| {
        let list = products[product].cents;
        let quantity = random.between(2, 8 + 4 * size) * if list < 3000 { 4 } else { 1 };
        let cents = if year == LAST_YEAR { list } else { list * 96 / 100 / 25 * 25 };
        let discount_percent =
            random.pick(if quantity >= 20 { &[0, 5, 10, 15] } else { &[0, 0, 0, 5] });
        Line { product, quantity, cents, discount_percent }
    });
    let lines = lines.collect();
    let days_left =
        Date::from_ymd(LAST_YEAR, 12, 31).map_or(0, |end| i64::from(end.days() - date.days()));
    let wait =
        if random.between(1, 100) <= 8 { random.between(12, 60) } else { random.between(1, 9) };
    let on_hold = random.between(1, 100) <= 2;
    let shipped = date.add_days(wait).filter(|_| wait <= days_left && !on_hold);
    Order {
        customer,
        date,
        required: date.add_days(random.pick(&[14, 14, 21, 28])).unwrap_or(date),
        shipped,
        carrier: random.word("Ground, Ground, Ground, Freight, Freight, Air, Courier"),
        paid: shipped.is_some() && days_left > random.between(20, 150),
        lines,
    }
}
