"""Works out the next summary invoice for a supplier, previews it and issues it."""
