"""The archive of every file received, with receipts and a journal. It needs no database."""

from warehouse.archive.originals import Receipt, keep, read, receipts, record_refusal

__all__ = ["Receipt", "judge", "keep", "read", "receipts", "record_refusal"]

judge = record_refusal  # its name in version 0.1
