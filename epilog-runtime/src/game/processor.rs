//! Which x86 processors run `pdep` quickly.
//!
//! All that have BMI2 have the instruction. Most take three cycles for it, but AMD's before Zen 3 run it in microcode,
//! at a cost that grows with the bits set and can reach hundreds of cycles. No feature flag tells them apart.
#![cfg(target_arch = "x86_64")]

use std::arch::x86_64::{__cpuid, CpuidResult};

/// The family of AMD's Zen 3. Excavator is 0x15, Zen 1 and 2 are 0x17, and Hygon's Zen is 0x18.
const ZEN_3: u32 = 0x19;

/// Whether this processor has `pdep`, and the other instructions that code for it may use.
pub fn has_pdep() -> bool {
    is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("bmi2") && is_x86_feature_detected!("popcnt")
}

/// Whether `pdep` is quick on this processor, if it has it.
pub fn has_quick_pdep() -> bool {
    let names = cpuid(0);
    let vendor = [names.ebx, names.edx, names.ecx].map(u32::to_le_bytes);
    let signature = cpuid(1).eax;
    is_pdep_quick(vendor.as_flattened(), family(signature))
}

#[allow(unsafe_code, unused_unsafe, reason = "only later versions of Rust call it safe")]
fn cpuid(leaf: u32) -> CpuidResult {
    // SAFETY: every x86-64 processor has the instruction, and it only fills registers.
    unsafe { __cpuid(leaf) }
}

/// The family that a processor's signature names. Those from 0xf on have a second field, which is added.
fn family(signature: u32) -> u32 {
    let base = (signature >> 8) & 0xf;
    let extension = (signature >> 20) & 0xff;
    if base == 0xf { base + extension } else { base }
}

fn is_pdep_quick(vendor: &[u8], family: u32) -> bool {
    let is_amd_design = matches!(vendor, b"AuthenticAMD" | b"HygonGenuine");
    !is_amd_design || family >= ZEN_3
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pdep_is_slow_on_designs_by_amd_before_zen_3() {
        let processors = [
            ("Haswell", b"GenuineIntel", 0x0003_06c3, 0x06, true),
            ("Excavator", b"AuthenticAMD", 0x0066_0f01, 0x15, false),
            ("Zen 1", b"AuthenticAMD", 0x0080_0f11, 0x17, false),
            ("Zen 2", b"AuthenticAMD", 0x0083_0f10, 0x17, false),
            ("Dhyana", b"HygonGenuine", 0x0090_0f01, 0x18, false),
            ("Zen 3", b"AuthenticAMD", 0x00a0_0f11, 0x19, true),
            ("Zen 5", b"AuthenticAMD", 0x00b0_0f21, 0x1a, true),
        ];
        for (name, vendor, signature, its_family, is_quick) in processors {
            assert_eq!(family(signature), its_family, "{name}");
            assert_eq!(is_pdep_quick(vendor, its_family), is_quick, "{name}");
        }
    }
}
