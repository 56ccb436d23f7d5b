use agcodes_base::Arrange;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

#[test]
fn agrees_with_the_standard_stable_sort() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    for len in (0..40).chain([1000]) {
        let items: Vec<(u8, usize)> = (0..len).map(|i| (rng.random_range(0..9), i)).collect();
        let [mut expected, mut by_key, mut by_order, mut whole] = [(); 4].map(|()| items.clone());
        expected.sort_by_key(|item| item.0);
        by_key.arrange_by_key(|item| item.0);
        by_order.arrange_by(|a, b| a.0.cmp(&b.0));
        whole.arrange();
        assert_eq!([&by_key, &by_order, &whole], [&expected; 3]);
    }
}
