"""XML documents under any grammar: parsing, checking, writing and schemas."""
