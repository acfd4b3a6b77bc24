//! The company's employees and customers.

use std::collections::BTreeSet;

use crate::places::{COUNTRIES, Country};
use crate::random::Random;

pub struct Employee {
    pub first_name: &'static str,
    pub last_name: &'static str,
    pub title: &'static str,
    /// An employee's number, from 1.
    pub manager: Option<usize>,
    /// Empty for those who take no orders.
    pub territory: &'static str,
    pub hired: &'static str,
    pub salary: i64,
}

/// Name, title, manager's number, territory, date of hire and salary.
const STAFF: [(&str, &str, usize, &str, &str, i64); 16] = [
    ("Marian Holloway", "President", 0, "", "2009-03-02", 198_000),
    ("Desmond Achebe", "Vice President, Sales", 1, "", "2011-08-15", 156_000),
    ("Ingrid Solheim", "Finance Director", 1, "", "2013-01-07", 148_500),
    ("Rosa Delgado", "Sales Manager, Americas", 2, "", "2014-05-19", 112_000),
    ("Tobias Wendt", "Sales Manager, Overseas", 2, "", "2016-10-03", 109_500),
    ("Colin Ashby", "Sales Representative", 4, "US West", "2017-02-13", 74_000),
    ("June Nakamura", "Sales Representative", 4, "US West", "2021-06-01", 66_500),
    ("Andre Baptiste", "Sales Representative", 4, "US East", "2018-09-10", 72_250),
    ("Nell Prescott", "Sales Representative", 4, "US East", "2022-04-25", 63_000),
    ("Mateo Quiroga", "Sales Representative", 4, "Americas", "2019-11-18", 69_750),
    ("Élise Marchand", "Sales Representative", 5, "Europe", "2018-01-22", 73_500),
    ("Piet Vandermeer", "Sales Representative", 5, "Europe", "2020-07-06", 68_000),
    ("Anika Rao", "Sales Representative", 5, "Asia Pacific", "2023-03-13", 61_500),
    ("Walter Kowalski", "Warehouse Manager", 1, "", "2012-06-11", 84_000),
    ("Bea Lindgren", "Shipping Clerk", 14, "", "2023-09-05", 46_800),
    ("Omar Haddad", "Accountant", 3, "", "2020-02-17", 71_000),
];

pub fn employees() -> Vec<Employee> {
    let staff = STAFF.into_iter().map(|(name, title, manager, territory, hired, salary)| {
        let (first_name, last_name) = name.split_once(' ').unwrap_or_default();
        Employee {
            first_name,
            last_name,
            title,
            manager: (manager > 0).then_some(manager),
            territory,
            hired,
            salary,
        }
    });
    staff.collect()
}

pub struct Customer {
    pub name: String,
    pub first_name: &'static str,
    pub last_name: &'static str,
    pub address: String,
    pub city: &'static str,
    pub region: &'static str,
    pub postal_code: String,
    pub country: &'static Country,
    /// How much it buys, from 1.
    pub size: i64,
    /// An index into the employees.
    pub salesperson: usize,
}

pub fn customers(random: &mut Random, employees: &[Employee]) -> Vec<Customer> {
    let mut customers = Vec::new();
    let mut names = BTreeSet::new();
    for country in &COUNTRIES {
        let language = country.language;
        let team: Vec<usize> = (0..employees.len())
            .filter(|&at| employees[at].territory == country.territory)
            .collect();
        let end = customers.len() + country.customers;
        while customers.len() < end {
            let name =
                random.word(language.shop_kinds).replace('*', random.word(language.shop_names));
            if !names.insert(name.clone()) {
                continue;
            }
            let mut place = random.word(country.cities).split('/');
            let [city, region, postal_code] = [(); 3].map(|()| place.next().unwrap_or_default());
            let street = random.word(language.streets);
            let customer = Customer {
                name,
                first_name: random.word(language.first_names),
                last_name: random.word(language.last_names),
                address: random.fill(street),
                city,
                region,
                postal_code: random.fill(postal_code),
                country,
                size: random.pick(&[1, 1, 1, 2, 2, 2, 3, 3, 4, 6]),
                salesperson: random.pick(&team),
            };
            // Customers are numbered as they came, from anywhere.
            customers.insert(random.between(0, customers.len() as i64) as usize, customer);
        }
    }
    customers
}
