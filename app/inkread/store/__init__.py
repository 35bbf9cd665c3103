"""Every SQL statement, the migrations, and every write that has to outlive a crash."""
