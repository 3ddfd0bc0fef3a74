namespace EpiLang.Tests.Compiler.Frontend.Model;

public class StrataTests
{
    private const string TwoGroups = """
        dimension age = [child, adult]
        parameter C[age, age] = [[10, 4], [1, 5]], size[age] = [1000, 4000]
        compartment S[a in age] = size[a] - I[a], I[age] = [0, 40]
        output force[a in age] = 0.1 * sum(b in age, C[a, b] * I[b] / size[b])
        flow infection[a in age]: S[a] -> I[a] @ force[a] * S[a]

        """;

    [Fact]
    public void Each_stratum_has_a_column()
    {
        string[] expected = ["t", "S[child]", "S[adult]", "I[child]", "I[adult]", "force[child]", "force[adult]"];

        var result = Run(TwoGroups, new() { To = 0 });

        Assert.Equal(expected, result.Columns);
    }

    [Fact]
    public void A_row_of_the_contact_matrix_holds_the_contacts_of_one_group()
    {
        // Only adults are infected, so each force is 0.1 * C[a, adult] * 40 / 4000.
        const double forceOnChildren = 0.004;
        const double forceOnAdults = 0.005;

        var result = Run(TwoGroups, new() { To = 0 });

        AssertClose(forceOnChildren, result.Last("force[child]"), relative: 1e-15);
        AssertClose(forceOnAdults, result.Last("force[adult]"), relative: 1e-15);
    }

    [Fact]
    public void A_division_by_an_empty_group_names_the_group()
    {
        const string model = """
            dimension g = [full, empty]
            compartment S[g] = [9, 0], I[g] = [1, 0]
            flow f[a in g]: S[a] -> I[a] @ S[a] * I[a] / (S[a] + I[a])
            """;

        AssertFails("EPI0401", () => Run(model), "f[empty]", "if N > 0");
    }

    [Fact]
    public void Options_and_events_pick_strata()
    {
        const string vaccinateAdultsAndIsolateChildren = """
            compartment V[age]
            at 0: move S[a] / 2 from S[a in age where a == adult] to V[a]
            at 0: C[child, age] = 0
            """;
        var options = new RunOptions
        {
            To = 1,
            Set = { ["I[child]"] = 5 },
            Columns = ["S[child]", "V", "sum(I)", "incidence(infection[child], 1)"],
        };

        var result = Run(TwoGroups + vaccinateAdultsAndIsolateChildren, options);

        string[] columns = ["t", "S[child]", "V[child]", "V[adult]", "sum(I)", "incidence(infection[child],1)"];
        Assert.Equal(columns, result.Columns);
        Assert.Equal(1000 - 5, result.Last("S[child]"));
        Assert.Equal(0, result.Last("V[child]"));
        Assert.Equal((4000 - 40) / 2, result.Last("V[adult]"));
        Assert.Equal(0, result.Last("incidence(infection[child],1)"));
    }

    [Fact]
    public void A_sweep_may_change_a_dimension()
    {
        var options = new RunOptions
        {
            Vary = { ["n"] = [1, 3, 40] },
            Columns = ["R"],
            Table = Table.Final,
        };

        var sweep = LoadExample("stages").Run(options);

        var singleRuns = sweep["n"].Select(n => LoadExample("stages").Run(new() { Set = { ["n"] = n } }));
        Assert.Equal(singleRuns.Select(run => run.Last("R")), sweep["R"]);
    }

    [Fact]
    public void A_sweep_may_not_change_the_strata_of_its_columns()
    {
        var options = new RunOptions { Vary = { ["n"] = [1, 3] } };

        AssertFails("EPI0501", () => LoadExample("stages").Run(options), "different strata");
    }

    // The expected values come from the same model solved with Boost.Odeint.
    [Theory]
    [InlineData(20, Method.Rk4, 2753814.5596, 1e-10)]
    [InlineData(20, Method.Auto, 2753814.5596, 1e-7)]
    [InlineData(20, Method.Stiff, 2753814.5596, 1e-7)]
    [InlineData(200, Method.Rk4, 27538040.988, 1e-10)]
    public void Regions_match_Boost_Odeint(int regions, Method method, double expectedRemoved, double tolerance)
    {
        var options = new RunOptions
        {
            Method = method,
            Dt = 0.05,
            Table = Table.Final,
            Columns = ["removed"],
            Set = { ["P"] = regions },
        };

        var result = LoadExample("regions").Run(options);

        AssertClose(expectedRemoved, result.Last("removed"), tolerance);
    }

    [DataFact]
    public void France_by_age_has_the_expected_R0_and_attack_rates()
    {
        const string text = """
            dimension age = read("population.csv", "age")
            parameter population[age] = read("population.csv", "France"), C[age, age] = read("france_all.csv")
            compartment S[a in age] = 0.9999 * population[a], E[age], I[a in age] = 0.0001 * population[a], R[age]
            infected E, I
            flow [a in age]: S[a] -> E[a] @ 0.03 * S[a] * sum(b in age, C[a, b] * I[b] / population[b])
            flow [a in age]: E[a] -> I[a] @ 0.25 * E[a]
            flow [a in age]: I[a] -> R[a] @ 0.2 * I[a]
            output all = sum(R) / sum(population), oldest = R["75+"] / population["75+"]
            """;
        const double expectedR0 = 2.313942654;
        const double attackRate = 0.7736240189;
        const double attackRateOfOldest = 0.5568383005;
        var model = EpiModel.Parse(text, PublicData.Path("contacts/france.epi"));

        var result = model.Run(new() { To = 365 });
        var analysis = model.Analyze();

        AssertClose(expectedR0, analysis.R0.Value, relative: 1e-8);
        AssertClose(attackRate, result.Last("all"), relative: 1e-8);
        AssertClose(attackRateOfOldest, result.Last("oldest"), relative: 1e-8);
    }

    [Theory]
    [InlineData(Method.Gillespie, 20)]
    [InlineData(Method.TauLeap, 200)]
    [InlineData(Method.Binomial, 200)]
    public void Many_stochastic_strata_have_the_mean_of_their_linear_ODE(Method method, int runs)
    {
        const string model = """
            dimension d = 1..80
            compartment X[a in d] = a, Y[d]
            let pull[a in d] = sum(b in d where b <= a, X[b]) / 1000
            flow [a in d where a > 1]: X[a] -> X[a - 1] @ 0.5 * X[a]
            flow [a in d]: X[a] -> @ 0.2 * X[a]
            flow [a in d]: -> Y[a] @ pull[a]
            simulate to = 2
            """;
        const double standardDeviationOfOneRun = 12.5;
        const double standardErrorsAllowed = 3.5;
        double odeTotal = Run(model, new() { Columns = ["sum(Y)"] }).Last("sum(Y)");
        var options = new RunOptions
        {
            Method = method,
            Dt = 0.01,
            Runs = runs,
            Seed = 1,
            Table = Table.Final,
            Columns = ["sum(Y)"],
        };

        double[] totals = Run(model, options)["sum(Y)"];

        double tolerance = standardErrorsAllowed * standardDeviationOfOneRun / Math.Sqrt(totals.Length);
        AssertClose(odeTotal, totals.Average(), relative: 0, absolute: tolerance);
    }
}
