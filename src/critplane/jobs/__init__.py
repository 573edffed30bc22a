"""Job files and batches, their outputs, and the record that lets a result be opened again."""
