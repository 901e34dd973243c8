"""Reading, writing and locking files safely, whatever they hold."""
