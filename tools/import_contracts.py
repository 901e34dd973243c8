"""The import-linter contract that keeps a task's inner modules to itself."""

from importlib import import_module

from grimp import ImportGraph
from importlinter import Contract, ContractCheck, fields, output


class OnlyWhatIsOffered(Contract):
    """Outside a task, only the modules in its `__all__` may be imported.

    A task's own pages and the `fronts` are how users reach it, so they may import all of its workflows.
    """

    containers = fields.ListField(subfield=fields.StringField())
    fronts = fields.ListField(subfield=fields.StringField())

    def check(self, graph: ImportGraph, verbose: bool) -> ContractCheck:
        breaches = []
        for task in (child for container in self.containers for child in graph.find_children(container)):
            name = task.rpartition(".")[2]
            insiders = tuple(f"{each}." for each in (*self.fronts, *(f"{parent}.{name}" for parent in self.containers)))
            for module in graph.find_children(task):
                outsiders = [
                    importer
                    for importer in graph.find_modules_that_directly_import(module)
                    if not f"{importer}.".startswith(insiders)
                ]
                if outsiders and module.rpartition(".")[2] not in getattr(import_module(task), "__all__", ()):
                    breaches += [f"{each} imports {module}, which is not in {task}.__all__" for each in outsiders]
        return ContractCheck(kept=not breaches, metadata={"breaches": sorted(breaches)})

    def render_broken_contract(self, check: ContractCheck) -> None:
        for breach in check.metadata["breaches"]:
            output.print_error(breach)
