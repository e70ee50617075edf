"""A contract for import-linter: from outside a package, only its `__init__.py` may be imported."""

from importlinter import Contract, ContractCheck, output


class FrontDoors(Contract):
    def check(self, graph, verbose):
        root = self.session_options["root_packages"][0]
        trespasses = [
            (importer, module, package)
            for module in sorted(graph.find_descendants(root))
            for package in [module.rpartition(".")[0]]
            for importer in sorted(graph.find_modules_that_directly_import(module))
            if not f"{importer}.".startswith(f"{package}.")
        ]
        return ContractCheck(kept=not trespasses, metadata={"trespasses": trespasses})

    def render_broken_contract(self, check):
        for importer, module, package in check.metadata["trespasses"]:
            output.print_error(f"{importer} imports {module}. Export the name from {package}, and use that.")
