//! The company's income and costs by month, as its accountant would post them.

use std::collections::BTreeMap;

use crate::catalogue::Product;
use crate::random::Random;
use crate::trade::Order;

const INCOME: &str = "Income";
const COST_OF_SALES: &str = "Materials and freight";
const OVERHEADS: &str = "Overheads";

/// Each with its usual monthly cost, in dollars.
const RUNNING_COSTS: [(&str, i64); 6] = [
    ("Advertising and trade shows", 9_500),
    ("Insurance", 3_100),
    ("Rent", 14_000),
    ("Software and telephones", 2_600),
    ("Travel", 6_200),
    ("Utilities", 2_300),
];

/// What one account took in one month. Income is positive, and costs are negative.
pub struct Posting {
    pub year: i32,
    pub month: u32,
    pub class: &'static str,
    pub account: String,
    pub cents: i64,
}

pub fn postings(random: &mut Random, orders: &[Order], products: &[Product]) -> Vec<Posting> {
    let mut sales = BTreeMap::<_, BTreeMap<&str, i64>>::new();
    for order in orders {
        let (year, month, _) = order.date.ymd();
        let of_month = sales.entry((year, month)).or_default();
        for line in &order.lines {
            *of_month.entry(products[line.product].category).or_default() += line.amount();
        }
    }
    let mut all = Vec::new();
    for ((year, month), by_category) in sales {
        let mut post = |class, account: &str, cents| {
            all.push(Posting { year, month, class, account: account.to_owned(), cents });
        };
        let sold: i64 = by_category.values().sum();
        for (category, cents) in by_category {
            post(INCOME, &format!("Sales of {}", category.to_lowercase()), cents);
        }
        post(COST_OF_SALES, "Freight and duty", -sold * random.between(25, 40) / 1000);
        post(COST_OF_SALES, "Goods bought", -sold * random.between(520, 580) / 1000);
        post(OVERHEADS, "Warehouse wages", -sold * random.between(110, 130) / 1000);
        for (account, dollars) in RUNNING_COSTS {
            post(OVERHEADS, account, -dollars * random.between(85, 115));
        }
    }
    all
}
