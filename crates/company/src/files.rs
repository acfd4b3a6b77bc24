//! The company as CSV files.

use std::collections::BTreeSet;
use std::fmt::Display;

use crate::catalogue::{Product, products};
use crate::people::{Customer, Employee, customers, employees};
use crate::random::Random;
use crate::trade::{LAST_YEAR, Order, orders};

const SEED: u64 = 1912;
const FIRST_ORDER: usize = 10_001;
const FIRST_PRODUCT: usize = 101;

struct Csv(String);

impl Csv {
    fn new(headings: &str) -> Csv {
        Csv(format!("{headings}\n"))
    }

    fn row(&mut self, cells: &[&dyn Display]) {
        let quoted = |text: String| if text.contains(',') { format!("\"{text}\"") } else { text };
        self.0 +=
            &(cells.iter().map(|cell| quoted(cell.to_string())).collect::<Vec<_>>().join(",")
                + "\n");
    }
}

fn hundredths(count: i64) -> String {
    format!("{}.{:02}", count / 100, count % 100)
}

fn or_blank(value: Option<impl Display>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

struct Company {
    employees: Vec<Employee>,
    products: Vec<Product>,
    customers: Vec<Customer>,
    orders: Vec<Order>,
}

/// Each file's name and text.
pub fn files() -> Vec<(&'static str, String)> {
    let mut random = Random(SEED);
    let employees = employees();
    let products = products();
    let customers = customers(&mut random, &employees);
    let orders = orders(&mut random, &customers, &products);
    let company = Company { employees, products, customers, orders };
    let (order_lines, sales) = company.lines();
    vec![
        ("customers.csv", company.customers().0),
        ("regions.csv", company.regions().0),
        ("employees.csv", company.employees().0),
        ("products.csv", company.products(&mut random).0),
        ("orders.csv", company.orders().0),
        ("order_lines.csv", order_lines.0),
        ("sales.csv", sales.0),
        ("ledger.csv", company.ledger(&mut random).0),
    ]
}

impl Company {
    fn customers(&self) -> Csv {
        let mut csv = Csv::new(
            "Customer ID,Customer Name,Contact First Name,Contact Last \
             Name,Address,City,Region,Postal Code,Country,Credit Limit,Last Year's Sales",
        );
        for (index, customer) in self.customers.iter().enumerate() {
            let own = self
                .orders
                .iter()
                .filter(|order| order.customer == index && order.date.ymd().0 == LAST_YEAR);
            let sales = hundredths(own.map(Order::amount).sum());
            let Customer {
                name, first_name, last_name, address, city, region, postal_code, ..
            } = customer;
            let id = index + 1;
            let country = customer.country.name;
            let limit = hundredths(customer.size * 750_000);
            csv.row(&[
                &id,
                name,
                first_name,
                last_name,
                address,
                city,
                region,
                postal_code,
                &country,
                &limit,
                &sales,
            ]);
        }
        csv
    }

    fn regions(&self) -> Csv {
        let mut csv = Csv::new("Region,Country,Territory");
        let places =
            self.customers.iter().map(|one| (one.country.name, one.region, one.country.territory));
        for (country, region, territory) in places.collect::<BTreeSet<_>>() {
            csv.row(&[&region, &country, &territory]);
        }
        csv
    }

    fn employees(&self) -> Csv {
        let mut csv = Csv::new(
            "Employee ID,First Name,Last Name,Title,Manager ID,Territory,Hire Date,Salary",
        );
        for (id, employee) in (1..).zip(&self.employees) {
            let Employee { first_name, last_name, title, manager, territory, hired, salary } =
                employee;
            csv.row(&[
                &id,
                first_name,
                last_name,
                title,
                &or_blank(*manager),
                territory,
                hired,
                &hundredths(salary * 100),
            ]);
        }
        csv
    }

    fn products(&self, random: &mut Random) -> Csv {
        let mut csv = Csv::new(
            "Product ID,Product Name,Category,Unit Price,Unit Cost,Units In Stock,Reorder Level",
        );
        for (id, Product { name, category, cents }) in (FIRST_PRODUCT..).zip(&self.products) {
            let cost = cents * random.between(48, 66) / 100;
            let level = if *cents < 3000 { 200 } else { 50 };
            let stock = random.between(0, level * 6);
            csv.row(&[&id, name, category, &hundredths(*cents), &hundredths(cost), &stock, &level]);
        }
        csv
    }

    fn orders(&self) -> Csv {
        let mut csv = Csv::new(
            "Order ID,Customer ID,Employee ID,Order Date,Required Date,Ship Date,Ship Via,Order \
             Amount,Paid",
        );
        for (id, order) in (FIRST_ORDER..).zip(&self.orders) {
            let Order { customer, date, required, shipped, carrier, paid, .. } = order;
            let employee = self.customers[*customer].salesperson + 1;
            let amount = hundredths(order.amount());
            csv.row(&[
                &id,
                &(customer + 1),
                &employee,
                date,
                required,
                &or_blank(*shipped),
                carrier,
                &amount,
                paid,
            ]);
        }
        csv
    }

    fn ledger(&self, random: &mut Random) -> Csv {
        let mut csv = Csv::new("Year,Month,Class,Account,Amount");
        for posting in crate::ledger::postings(random, &self.orders, &self.products) {
            let sign = if posting.cents < 0 { "-" } else { "" };
            let amount = format!("{sign}{}", hundredths(posting.cents.abs()));
            csv.row(&[&posting.year, &posting.month, &posting.class, &posting.account, &amount]);
        }
        csv
    }

    /// The order lines, and the same joined to everything that they refer to.
    fn lines(&self) -> (Csv, Csv) {
        let mut lines = Csv::new("Order ID,Product ID,Quantity,Unit Price,Discount");
        let mut sales = Csv::new(
            "Order ID,Order \
             Date,Customer,Country,Region,Product,Category,Salesperson,Quantity,Unit \
             Price,Discount",
        );
        for (id, order) in (FIRST_ORDER..).zip(&self.orders) {
            let Customer { name, country, region, salesperson, .. } =
                &self.customers[order.customer];
            let Employee { first_name, last_name, .. } = self.employees[*salesperson];
            let date = order.date;
            let seller = format!("{first_name} {last_name}");
            for line in &order.lines {
                let count = line.quantity;
                let price = hundredths(line.cents);
                let off = hundredths(line.discount_percent);
                let Product { name: item, category, .. } = &self.products[line.product];
                lines.row(&[&id, &(FIRST_PRODUCT + line.product), &count, &price, &off]);
                sales.row(&[
                    &id,
                    &date,
                    name,
                    &country.name,
                    region,
                    item,
                    category,
                    &seller,
                    &count,
                    &price,
                    &off,
                ]);
            }
        }
        (lines, sales)
    }
}
