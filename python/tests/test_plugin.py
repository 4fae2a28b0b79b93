"""These need the executable quasisep on the PATH. `go test ./cmd/quasisep -run Pyomo` installs the plug-in and runs them."""

import math
import unittest

import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.gdp import Disjunction
from pyomo.mpec import Complementarity, complements
from pyomo.opt import TerminationCondition

import pyomo_quasisep


def solve(model, **arguments):
    return pyo.SolverFactory("quasisep").solve(model, **arguments)


def wells(sense=pyo.minimize):
    """The least of (x^2 - 1)^2 + x/2 is -0.5147536, in the well further from the start."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(-2, 2), initialize=1)
    model.cost = pyo.Objective(expr=int(sense) * ((model.x**2 - 1) ** 2 + model.x / 2), sense=sense)
    return model


class PluginTest(unittest.TestCase):
    def test_the_bounds_enclose_the_optimum(self):
        for sense in (pyo.minimize, pyo.maximize):
            results, optimum = solve(wells(sense)), int(sense) * -0.5147536
            self.assertEqual(results.solver.termination_condition, TerminationCondition.optimal)
            self.assertLessEqual(results.problem.lower_bound, optimum + 1e-7)
            self.assertGreaterEqual(results.problem.upper_bound, optimum - 1e-7)
            self.assertLess(results.problem.upper_bound - results.problem.lower_bound, 1e-4)

    def test_a_time_limit_gets_through(self):
        results = solve(wells(), timelimit=1e-9)
        self.assertEqual(results.solver.termination_condition, TerminationCondition.maxTimeLimit)
        self.assertEqual((results.problem.lower_bound, results.problem.upper_bound), (-math.inf, math.inf))

    def test_infeasible_and_unbounded(self):
        model = wells()
        model.far = pyo.Constraint(expr=model.x**2 >= 5)
        results = solve(model, symbolic_solver_labels=True)
        self.assertEqual(results.solver.termination_condition, TerminationCondition.infeasible)
        self.assertRegex(results.solver.message, r"^quasisep [\d.]+: infeasible.*in conflict +far")
        model = pyo.ConcreteModel()
        model.x = pyo.Var()
        model.cost = pyo.Objective(expr=model.x)
        self.assertEqual(solve(model).solver.termination_condition, TerminationCondition.unbounded)

    def test_a_failure_names_its_cause(self):
        with self.assertRaisesRegex(ApplicationError, 'unknown option "gpa"'):
            solve(wells(), options={"gpa": 1})
        with self.assertRaisesRegex(ApplicationError, "no-such-solver"):
            solve(wells(), options={"method": "external", "subsolver": "no-such-solver"})

    def test_complementarity(self):
        model = pyo.ConcreteModel()
        model.x, model.y = pyo.Var(bounds=(0, 4)), pyo.Var(bounds=(0, 4))
        model.cost = pyo.Objective(expr=(model.x - 1) ** 2 + (model.y - 2) ** 2)
        model.either = Complementarity(expr=complements(model.x >= 0, model.y >= 0))
        solve(model)
        self.assertAlmostEqual(model.cost(), 1, places=3)

    def test_gdpopt_finds_the_better_disjunct(self):
        for strategy, roles in {"lbb": ["minlp"], "loa": ["mip", "nlp"]}.items():
            model = pyo.ConcreteModel()
            model.x = pyo.Var(bounds=(0, 4))
            model.cost = pyo.Objective(expr=model.x**2)
            model.choice = Disjunction(expr=[[model.x >= 3], [model.x == 1]])
            pyo.SolverFactory(f"gdpopt.{strategy}").solve(model, **{f"{role}_solver": "quasisep" for role in roles})
            self.assertAlmostEqual(model.cost(), 1, places=3, msg=strategy)

    def test_mindtpy_solves_a_convex_problem(self):
        pyomo_quasisep.allow_in_mindtpy()
        model = pyo.ConcreteModel()
        model.x, model.n = pyo.Var(bounds=(0, 5)), pyo.Var(bounds=(0, 5), within=pyo.Integers)
        model.disc = pyo.Constraint(expr=model.x**2 + model.n**2 <= 13)
        model.gain = pyo.Objective(expr=model.x + 1.2 * model.n, sense=pyo.maximize)
        results = pyo.SolverFactory("mindtpy").solve(model, strategy="OA", mip_solver="quasisep", nlp_solver="quasisep")
        self.assertEqual(results.solver.termination_condition, TerminationCondition.optimal)
        self.assertAlmostEqual(model.gain(), 5.6, places=3)
