from verification.models.findings import Check, InvoiceFinding

__all__ = ["Check", "InvoiceFinding"]
