"""Tamper evidence: the hash chain, its verification, the audit pages and backups."""
