//! What to say of a name that is not among the choices.

/// The words of other programs: each with our name for it, and how the values correspond.
#[rustfmt::skip]
const PEERS: &[(&[&str], &str, &str)] = &[
    (&["fcr"], "first_root", "libfec's and reedsolo's `fcr` is `first_root`, which is 1 unless given, where reedsolo's is 0"),
    (&["prim"], "modulus", "reedsolo's `prim` is `modulus`"),
    (&["prim"], "generator", "libfec's `prim` is the exponent of `generator`, so 11 is \"z^11\""),
    (&["nsym", "nroots", "parity", "ecc_symbols"], "k", "the number of parity symbols is `n` − `k`, so give those two"),
    (&["pad"], "n", "libfec's `pad` shortens the code, so `n` is `field` − 1 − pad"),
    (&["nsize", "length", "block_length"], "n", "the length of a codeword is `n`"),
    (&["dimension", "dim"], "k", "the dimension is `k`"),
    (&["dimension", "dim", "k"], "grs_k", "the dimension of the enclosing GRS code is `grs_k`"),
    (&["gfpoly", "prim_poly", "primitive_poly", "irreducible_poly", "defining_polynomial"], "modulus", "the field's polynomial is `modulus`, with its leading term, such as \"0x11d\""),
    (&["symsize", "c_exp"], "field", "`field` is 2 to the power of a symbol's bits, so 8 bits are 256"),
    (&["base_field", "base_ring", "field_size", "order", "q", "gf"], "field", "the number of elements is `field`"),
    (&["field", "base_field", "field_size"], "q", "this family's field follows from `q`: it is GF(q²) for `hermitian` and GF(q^r) for `norm_trace`"),
    (&["primitive_root", "primitive_element", "alpha"], "generator", "the element whose powers are the roots is `generator`"),
    (&["generating_pol", "goppa_polynomial", "g"], "polynomial", "the Goppa polynomial is `polynomial`"),
    (&["defining_set", "l"], "support", "the set L of a Goppa code is `support`"),
    (&["eval_points", "points", "alphas", "support"], "evaluation_points", "the αᵢ are `evaluation_points`"),
    (&["multipliers", "v"], "column_multipliers", "the vᵢ are `column_multipliers`"),
    (&["curve", "f", "polynomial"], "equation", "the curve is given by `equation`"),
    (&["names", "vars"], "variables", "the letters of the equation are `variables`"),
    (&["g"], "divisor", "the divisor G is `divisor`"),
    (&["pls", "points", "s", "d"], "places", "the places of evaluation are `places`, as labels, and the divisor of the Riemann–Roch space is `divisor`"),
    (&["msg", "msg_in", "data"], "message", "the symbols to encode are `message`"),
    (&["msg", "msg_in", "data", "word", "codeword"], "received", "the word to decode is `received`"),
    (&["erase_pos", "eras_pos", "erasure_vector"], "erasures", "erased positions are `erasures`, a list of indices from 0"),
    (&["tau", "decoding_radius"], "radius", "the number of errors to look for is `radius`"),
    (&["parameters", "s"], "multiplicity", "the parameters (s, ℓ) are `multiplicity` and `list_size`"),
    (&["parameters", "l", "ell"], "list_size", "ℓ is `list_size`"),
    (&["decoder_name"], "algorithm", "the decoder is chosen by `algorithm`"),
    (&["number_errors"], "errors", "the numbers of errors are `errors`, a list"),
    (&["number_erasures"], "erasures", "the number of erasures is `erasures`"),
    (&["epsilon"], "error_probabilities", "the chances of a symbol error are `error_probabilities`, a list"),
    (&["rs", "reed_solomon_code"], "reed_solomon", "a cyclic Reed–Solomon code is `reed_solomon`"),
    (&["generalized_reed_solomon", "generalised_reed_solomon"], "grs", "a generalised Reed–Solomon code is `grs`"),
    (&["algebraic_geometry", "algebraic_geometric"], "ag", "a code on any plane curve is `ag`"),
    (&["gs", "sudan"], "guruswami_sudan", "that list decoder is `guruswami_sudan`"),
    (&["berlekamp_massey", "berlekamp_welch", "gao"], "unique", "decoding up to half the distance is `unique`"),
];

/// The way out for a name that is none of `known`.
pub fn way_out(given: &str, known: &[&str]) -> String {
    let given = bare(given);
    let peers = PEERS.iter().filter(|(words, ours, _)| {
        known.contains(ours) && words.iter().any(|word| bare(word) == given)
    });
    let meanings: Vec<_> = peers.map(|peer| peer.2).collect();
    let all = known.join(", ");
    match (known, near_match(&given, known)) {
        ([], _) => "there are none here, so leave it out".to_owned(),
        _ if !meanings.is_empty() => format!("{} (all: {all})", meanings.join(", and ")),
        ([only], _) => format!("the only one is `{only}`"),
        (_, Some(closest)) => format!("the closest is `{closest}` (all: {all})"),
        (_, None) => format!("use one of {all}"),
    }
}

/// Without case and separators, so that `firstRoot` is `first_root`.
fn bare(name: &str) -> String {
    name.to_lowercase().replace(['_', '-', ' '], "")
}

/// The one name that is nearest, if slips in a third of its letters at most lead there.
fn near_match<'a>(given: &str, known: &[&'a str]) -> Option<&'a str> {
    let near = |&name: &&'a str| {
        let letters = bare(name);
        let slips = strsim::osa_distance(given, &letters);
        (3 * slips <= letters.len()).then_some((slips, name))
    };
    let mut near: Vec<_> = known.iter().filter_map(near).collect();
    near.sort_unstable();
    match near[..] {
        [(least, _), (next, _), ..] if least == next => None,
        _ => near.first().map(|&(_, name)| name),
    }
}
