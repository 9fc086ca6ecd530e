using System.Text.Json.Nodes;
using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Pricing.Policies;

namespace BayesGlm.Tests.Pricing;

public class RelativityTests
{
    private static readonly Dataset Base = Dataset.Empty.With("zone", ["B"]).With("age", [40]).With("power", [75]);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Relativities_are_those_of_R_under_any_contrasts(bool sums)
    {
        ModelOptions options = new() { Exposure = "years", Contrasts = sums ? Contrasts.Sum : Contrasts.Treatment };
        GlmFit fit = Glm.FromFormula($"claims ~ ns(age, df = 3) + {Bands} + lump(make, 50) + zone * use", Portfolio, Family.QuasiPoisson(), options).Fit();
        RelativityTables tariff = Policies.Reloaded(fit).Relativities(new() { Base = Base.With("make", ["Ford"]) });

        AssertMatches(InR["tariff"]!, tariff);
        tariff.Bases.Should().Equal("40", "(60,90]", "Ford", "B", "home");
        tariff.Tables["age"].Names.Should().Equal("18", "20", "25", "30", "35", "40", "45", "50", "55", "60", "65", "70", "75", "80", "83");
        tariff.Tables["zone"]["B"].Interval().Should().Be(new Interval(1, 1));
        tariff.Tables["zone:use"].Count(entry => entry.Estimate == 1).Should().Be(4);
        tariff.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Odds_ratios_are_those_of_R() => AssertMatches(
        InR["odds"]!, Glm.FromFormula("claims > 0 ~ zone * power + use * (age + I(age^2))", Portfolio, Family.Binomial()).Fit().Relativities(new() { Base = Base }));

    [Theory]
    [InlineData("zone * use * log(age) + power + (1 | postcode)")]
    [InlineData("0 + zone:use + zone:power")]
    [InlineData("zone / poly(age, 2) + age:power")]
    [InlineData("poly(age, copies, degree = 2) + zone")]
    [InlineData("power + I(power * 0 + power):power + use")]
    public void The_tables_multiply_out_to_the_predictions(string terms)
    {
        GlmFit fit = Frequency(terms);
        Dataset rows = Portfolio.Where(row => row.Index < 25);
        string[] numeric = [.. fit.Ranges.Names.Where(name => name != "power" || terms.Contains("I(", StringComparison.Ordinal))];
        RelativityTables tariff = fit.Relativities(new()
        {
            Values = numeric.ToDictionary(name => name, rows.Numbers),
            Base = fit.Ranges.Contains("power") ? Dataset.Empty.With("power", [90]) : null,
        });

        double Entry(string table, int row)
        {
            string[] columns = table.Split(':');
            bool IsPerUnit(string column) => column == "power" && !numeric.Contains(column);
            string level = string.Join(':', columns.Select(column => IsPerUnit(column) ? "per unit" : rows.Texts(column)[row]));
            return Math.Pow(tariff.Tables[table][level].Estimate, columns.Any(IsPerUnit) ? rows.Numbers("power")[row] - 90 : 1);
        }

        Close.Relative(
            fit.Predict(rows),
            rows.Numbers("years").Select((years, row) => tariff.Tables.Names.Aggregate(years * tariff.BaseRate.Estimate, (mean, table) => mean * Entry(table, row))),
            1e-11);
    }

    [Fact]
    public void Merged_levels_share_an_entry_and_a_number_of_several_columns_is_per_unit()
    {
        const string Merged = "factor(zone, levels = c(\"C\", \"A\", \"B\"), labels = c(\"far\", \"near\", \"near\"))";
        GlmFit fit = Frequency($"{Merged} + I(power / age)");
        RelativityTables tariff = fit.Relativities();

        tariff.Tables[Merged].Names.Should().Equal("far", "near");
        Close.Relative(fit.Ratios().Select(ratio => ratio.Estimate), [tariff.BaseRate.Estimate, tariff.Tables[0]["near"].Estimate, tariff.Tables[1]["per unit"].Estimate]);
    }

    [Fact]
    public void A_level_without_claims_is_0_and_the_others_keep_their_ratios()
    {
        Dataset rows = Portfolio.With("claims", Portfolio.Numbers("claims").Zip(Portfolio.Texts("zone"), (claims, zone) => zone == "A" ? 0 : claims));
        double Total(string column, string zone) => rows.Numbers(column).Where((_, i) => rows.Row(i).Text("zone") == zone).Sum();
        (double inB, double inC) = (Total("claims", "B"), Total("claims", "C"));

        foreach (Contrasts contrasts in new[] { Contrasts.Treatment, Contrasts.Sum })
        {
            GlmFit fit = Frequency("zone", rows, contrasts);
            NamedList<Coefficient> zones = fit.Relativities(new() { Base = Dataset.Empty.With("zone", ["B"]) }).Tables["zone"];
            Close.Relative([0, 1, inC / Total("years", "C") / (inB / Total("years", "B"))], zones.Select(zone => zone.Estimate));
            Close.Relative([double.NaN, 0, Math.Sqrt((1 / inB) + (1 / inC))], zones.Select(zone => zone.StandardError / zone.Estimate), 1e-6);
            fit.Relativities().Warnings.Should().ContainMatch("The base has no finite estimate*");
            fit.Relativities().Tables["zone"]["B"].Estimate.Should().Be(double.PositiveInfinity);
        }
    }

    [Fact]
    public void Two_levels_without_claims_have_no_ratio()
    {
        Dataset rows = Portfolio.With("claims", Portfolio.Numbers("claims").Zip(Portfolio.Texts("zone"), (claims, zone) => zone == "A" ? claims : 0));
        Frequency("zone", rows).Relativities(new() { Base = Dataset.Empty.With("zone", ["B"]) }).Tables["zone"]["C"].Estimate.Should().Be(double.NaN);
    }

    [Fact]
    public void An_empty_cell_has_no_relativity()
    {
        RelativityTables tariff = Frequency("zone * use", Portfolio.Where(row => (row.Text("zone"), row.Text("use")) != ("C", "work"))).Relativities();

        tariff.Tables.SelectMany(table => table).Where(entry => entry.IsAliased).Select(entry => entry.Name).Should().Equal("C:work");
        tariff.Warnings.Should().ContainMatch("Some entries of 'zone:use' are NaN*");
    }

    [Fact]
    public void What_the_tables_lack_is_a_warning()
    {
        RelativityTables slim = Grouped.WithoutCovariance().Relativities(new() { Values = new Dictionary<string, double[]> { ["age"] = [30, 99] } });

        slim.Tables["zone"]["C"].StandardError.Should().Be(double.NaN);
        slim.Warnings.Should().ContainMatch("*no intervals*").And.ContainMatch("'age' is tabulated beyond its fitted range, [18, 83].");
        Glm.FromFormula("claims ~ zone + offset(log(years))", Portfolio, Family.Poisson()).Fit().Relativities().Warnings
            .Should().ContainMatch("*leave out 'offset(log(years))'*");
    }

    [Fact]
    public void A_lasso_has_relativities_without_intervals()
    {
        GlmFit fit = Glm.FromFormula("claims ~ zone + make", Portfolio, Family.Poisson()).WithPrior(Prior.ElasticNet(0.02, 1)).Fit();
        RelativityTables tariff = fit.Relativities();

        Close.Relative(Math.Exp(fit.Coefficients["zoneC"].Estimate), tariff.Tables["zone"]["C"].Estimate);
        tariff.Warnings.Should().ContainMatch("*no intervals*");
    }

    [Fact]
    public void The_file_keeps_text_as_text_and_numbers_as_numbers()
    {
        Dataset rows = Dataset.Empty.With("kind", ["=1+1", "a \"b\", c", "=1+1", "a \"b\", c"]).With("x", [-1, -1, 2, 2]).With("y", [1, 3, 2, 6]);
        RelativityTables tariff = Glm.FromFormula("y ~ kind + x", rows, Family.Poisson()).Fit()
            .Relativities(new() { Values = new Dictionary<string, double[]> { ["x"] = [-1, 2] }, Level = 0.9 });
        string path = Path.GetTempFileName();
        tariff.WriteCsv(path);
        (string[] lines, Dataset read) = (File.ReadAllLines(path), Dataset.ReadCsv(path));
        File.Delete(path);

        lines[0].Should().Be("table,level,relativity,lower,upper,base");
        lines[1].Should().StartWith("\"(Base rate)\",\"kind = =1+1, x = -1\",");
        (lines[2], lines[4]).Should().Be(("\"kind\",\"'=1+1\",1,1,1,TRUE", "\"x\",-1,1,1,1,TRUE"));
        read.Texts("level")[2].Should().Be("a \"b\", c");
        Close.Relative([1, 1, 3, 1, 2], read.Numbers("relativity"));
        Close.Relative(3 * Math.Exp(1.6448536269514722 * Math.Sqrt((1 / 3.0) + (1 / 9.0))), read.Numbers("upper")[2]);
    }

    [Fact]
    public void A_request_that_has_no_answer_is_explained()
    {
        static RelativityOptions At(string column, params double[] values) => new() { Values = new Dictionary<string, double[]> { [column] = values } };

        Refused(() => Glm.FromFormula("claims ~ zone", Portfolio, Family.Normal()).Fit().Relativities(), "identity link", "log or logit");
        Refused(() => Glm.FromFormula("zone ~ age", Portfolio, Family.Multinomial()).Fit().Relativities(), "Ratios");
        Refused(() => Grouped.Relativities(new() { Level = 95 }), "between 0 and 1");
        Refused(() => Grouped.Relativities(new() { Base = Dataset.Empty.With("zone", ["D"]) }), "'D' in the base");
        Refused(() => Grouped.Relativities(new() { Base = Dataset.Empty.With("Zone", ["B"]) }), "Did you mean 'zone'");
        Refused(() => Grouped.Relativities(new() { Base = Dataset.Empty.With("zone", ["A", "B"]) }), "one row");
        Refused(() => Grouped.Relativities(new() { Base = Dataset.Empty.With("power", [double.NaN]) }), "no finite value");
        Refused(() => Grouped.Relativities(At("power", 50)), "'power' cannot be tabulated");
        Refused(() => Grouped.Relativities(At("age")), "one or more finite");
        Refused(() => Frequency("log(age)").Relativities(At("age", 0, 30, 40)), "'log(age)' has no finite value where 'age' is 0");
        Refused(() => WithoutRanges(Grouped).Relativities(), "range of 'age' is unknown", "Values");
        WithoutRanges(Grouped).Relativities(At("age", 30, 40, 50)).Bases["age"].Should().Be("40");
    }

    private static void AssertMatches(JsonNode expected, RelativityTables tariff)
    {
        foreach ((string key, JsonNode? numbers) in expected.AsObject())
        {
            Coefficient entry = key.Split('/') is [string table, string level] ? tariff.Tables[table][level] : tariff.BaseRate;
            entry.Name.Should().Be(key.Split('/')[^1]);
            Close.Relative(numbers.Numbers(), [entry.Estimate, entry.Interval(0.9).Lower, entry.Interval(0.9).Upper]);
        }
    }
}
