//! A shop whose pricing rule is a script. Run it with `cargo run --example embed`.

use std::collections::HashMap;
use std::time::Duration;

use ksjit::{Capture, Error, Value, Vm};

const RULES: &str = "
func total(basket) {
    cents = 0
    for (item, count) in basket {
        cents += price(item) * count
    }
    if cents >= 2000 {
        print('10% off', cents)
        cents -= cents // 10
    }
    ret cents
}
";

fn main() -> ksjit::Result<()> {
    let log = Capture::new();
    let vm = Vm::builder()
        .max_heap(64 << 20)
        .timeout(Duration::from_millis(500))
        .stdout(log.clone())
        .build()?;

    let prices = HashMap::from([("tea", 450), ("cake", 380)]);
    vm.register("price", move |_, (item,): (String,)| {
        let unknown = || Error::new("KeyError", format!("We do not sell {item}"));
        prices.get(item.as_str()).copied().ok_or_else(unknown)
    })?;
    vm.run_named("rules.ks", RULES)?;

    let total: Value = vm.get("total")?;
    for basket in [vec![("tea", 1)], vec![("tea", 3), ("cake", 2)], vec![("soup", 1)]] {
        print!("{basket:?}: ");
        match total.call::<u64>(&vm, (basket,)) {
            Ok(cents) => println!("{cents} cents"),
            Err(error) => print!("{}", error.report()),
        }
    }
    print!("The script logged: {}", log.take());

    if let Err(error) = vm.run("while true {}") {
        println!("A rule that never ends: {}", error.message());
    }
    println!("{} bytes allocated", vm.stats().allocated_bytes);
    Ok(())
}
