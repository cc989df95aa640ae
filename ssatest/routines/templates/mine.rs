// A plug-in for ssatest, on limbs. Save it as mine.rs, and run:
//
//     rustc -O --edition 2021 --crate-type cdylib mine.rs -o mine.so
//     ssatest verify --plugin mine=./mine.so:my_sqr,my_mul
//     ssatest run --algorithms auto --plugin mine=./mine.so:my_sqr --max-bits 65536
//
// For a type of your own, add the three functions that `ssatest template c++` shows.
use std::os::raw::c_char;
use std::slice;

/// r = a * b, least significant limb first.
fn multiply(r: &mut [u64], a: &[u64], b: &[u64]) {
    r.fill(0);
    for (j, &y) in b.iter().enumerate() {
        let mut sum = 0u128;
        for (limb, &x) in r[j..].iter_mut().zip(a) {
            sum = (sum >> 64) + u128::from(x) * u128::from(y) + u128::from(*limb);
            *limb = sum as u64;
        }
        r[a.len() + j] = (sum >> 64) as u64;
    }
}

/// What it takes. Other words: limb-bits=32, min-bits=N, max-bits=N, bits=N, scratch=2n+64.
/// `ssatest template c` shows modulus=M, overflow and montgomery=N, which work here too.
#[no_mangle]
pub extern "C" fn ssatest_shape() -> *const c_char {
    b"format=1 any-order\0".as_ptr().cast()
}

/// # Safety
/// `r` holds `an + bn` limbs, and overlaps neither operand.
#[no_mangle]
pub unsafe extern "C" fn my_mul(r: *mut u64, a: *const u64, an: i64, b: *const u64, bn: i64) {
    let (an, bn) = (an as usize, bn as usize);
    let r = slice::from_raw_parts_mut(r, an + bn);
    multiply(r, slice::from_raw_parts(a, an), slice::from_raw_parts(b, bn));
}

/// # Safety
/// `r` holds `2 * n` limbs, and does not overlap `a`.
#[no_mangle]
pub unsafe extern "C" fn my_sqr(r: *mut u64, a: *const u64, n: i64) {
    my_mul(r, a, n, a, n);
}
