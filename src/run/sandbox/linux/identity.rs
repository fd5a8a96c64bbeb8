//! Gives up capabilities, and root's identity where there is another to take.

use rustix::io::Result;
use rustix::process::{Gid, Uid};
use rustix::thread::{self, CapabilitiesSecureBits, CapabilitySet, CapabilitySets};

use crate::run::sandbox::plan::Confinement;

pub(super) fn drop_privileges(confinement: &Confinement) -> Result<()> {
    let mut kept = CapabilitySet::empty();
    if confinement.layers.waives_permissions() {
        // Containers usually lack the capability that is only for reading.
        let held = thread::capabilities(None)?.permitted;
        let choices = [CapabilitySet::DAC_READ_SEARCH, CapabilitySet::DAC_OVERRIDE];
        // This keeps capabilities across the change of user, and makes `access` respect them.
        if thread::set_capabilities_secure_bits(CapabilitiesSecureBits::NO_SETUID_FIXUP).is_ok() {
            kept = choices.into_iter().find(|&choice| held.contains(choice)).unwrap_or(kept);
        }
    }
    if let Some(id) = confinement.user {
        become_user(Uid::from_raw(id), Gid::from_raw(id))?;
    }
    thread::set_capabilities(None, CapabilitySets { effective: kept, permitted: kept, inheritable: kept })?;
    if !kept.is_empty() {
        thread::configure_capability_in_ambient_set(kept, true)?;
    }
    Ok(())
}

fn become_user(user: Uid, group: Gid) -> Result<()> {
    thread::set_thread_groups(&[])?;
    thread::set_thread_res_gid(group, group, group)?;
    thread::set_thread_res_uid(user, user, user)
}
