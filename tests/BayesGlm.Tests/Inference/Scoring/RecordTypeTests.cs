namespace BayesGlm.Tests.Inference;

using static BayesGlm.Tests.Fits;

/// <summary>A scorer must read each type of member as <see cref="Dataset.FromRecords"/> does.</summary>
public class RecordTypeTests
{
    private enum Cover : byte
    {
        Basic = 1,
        Full = 5,
        Unsold = 9,
    }

    private interface ICovered
    {
        Cover V { get; }
    }

    [Fact]
    public void A_float_and_a_padded_level_are_what_a_file_makes_of_them()
    {
        Dataset data = Dataset.Empty.With("dose", [0.1, 0.2, 0.1, 0.2]).With("zone", ["a", "a", "b", "b"]).With("y", [1, 2, 3, 6]);
        GlmFit fit = Glm.FromFormula("y ~ I(dose <= 0.1) + zone", data, Family.Poisson()).Fit();
        var record = new Dosed(0.1f, "b   ");
        fit.CreateScorer<Dosed>().Predict(record).Should().BeApproximately(3, 1e-9);
        fit.Predict(Dataset.FromRecords([new { dose = record.Dose, zone = record.Zone }]))[0].Should().BeApproximately(3, 1e-9);
    }

    [Fact]
    public void A_bare_label_finds_a_level_that_was_fitted_with_padding()
    {
        Dataset data = Dataset.Empty.With("zone", ["a  ", "b  "]).With("y", [1, 3]);
        GlmFit fit = Glm.FromFormula("y ~ zone", data, Family.Poisson()).Fit();
        fit.CreateScorer<Dosed>().Predict(new(0, "b")).Should().BeApproximately(3, 1e-9);
    }

    [Fact]
    public void Coefficients_that_cancel_keep_their_digits()
    {
        // A cubic through four years fits each exactly.
        Dataset data = Dataset.Empty.With("dose", [9001, 9002, 9003, 9004]).With("y", [3, 1, 4, 2]);
        Scorer<Dosed> scorer = Glm.FromFormula("y ~ dose + I(dose^2) + I(dose^3)", data, Family.Poisson()).Fit().CreateScorer<Dosed>();
        Close.Relative([3, 1, 4, 2], data.Numbers("dose").Select(dose => scorer.Predict(new((float)dose, ""))), 1e-8);
    }

    [Fact]
    public void Numbers_of_every_type_are_read()
    {
        AssertAgrees<float>("v", 0.1f, 2.5f);
        AssertAgrees<decimal>("v", 0.1m, 2.5m);
        AssertAgrees<Half?>("v", (Half)0.1, (Half)2.5, null);
        AssertAgrees<sbyte>("v", -1, 100);
        AssertAgrees<short>("v", -1, 200);
        AssertAgrees<ushort>("v", 1, 200);
        AssertAgrees<uint>("v", 1, 200);
        AssertAgrees<long>("v", -1, 200);
        AssertAgrees<byte>("v", 1, 200);
        AssertAgrees<ulong>("v", 1, 200);
        AssertAgrees<int?>("v", -1, 200, null);
        AssertAgrees<decimal?>("v", -1, 200, null);
        AssertAgrees<int>("factor(v)", 3, 100_000);
    }

    [Fact]
    public void Levels_of_every_type_are_read()
    {
        AssertAgrees<bool?>("v", mayAllocate: false, [true, false, null]);
        AssertAgrees<char>("v", 'a', '7');
        AssertAgrees<Cover>("v", Cover.Basic, Cover.Full);
        AssertAgrees<Cover?>("v", Cover.Basic, Cover.Full, null);
        AssertAgrees<string?>("v", "", "b", null);
    }

    [Fact]
    public void Levels_that_must_be_spelt_out_are_read_too()
    {
        AssertAgrees<Guid>("v", mayAllocate: true, [Guid.Empty, Guid.AllBitsSet]);
        AssertAgrees<DateOnly?>("factor(v)", mayAllocate: true, [new(2020, 1, 2), new(2021, 3, 4), null]);
        AssertAgrees<long>("factor(v)", mayAllocate: true, [long.MaxValue, long.MaxValue - 1]);
        AssertAgrees<Cover>("v", mayAllocate: true, [Cover.Basic, (Cover)77]);
    }

    [Fact]
    public void A_member_need_not_have_the_type_of_the_fitted_column()
    {
        Close.Relative(3, Fit("v", "Basic", "Full").CreateScorer<Box<Cover>>().Predict(new(Cover.Full)));
        Close.Relative(3, Fit("v", "10", "20").CreateScorer<Box<int>>().Predict(new(20)));
        Close.Relative(3, Fit("v", false, true).CreateScorer<Box<int>>().Predict(new(1)));
        Close.Relative(3, Fit("v", 0, 1).CreateScorer<Box<bool>>().Predict(new(true)));
    }

    [Fact]
    public void An_unseen_enum_is_named()
    {
        var error = FluentActions.Invoking(() => Fit("v", Cover.Basic, Cover.Full).CreateScorer<Box<Cover>>().Predict(new(Cover.Unsold)))
            .Should().ThrowExactly<UnseenLevelException>().Which;
        (error.Column, error.Level).Should().Be(("v", "Unsold"));
    }

    [Fact]
    public void A_type_that_does_not_suit_is_refused_when_the_scorer_is_made()
    {
        GlmFit fit = Fit("v", 1, 2);
        Refused(() => fit.CreateScorer<Box<string>>(), "'v' held numbers", "String");
        Refused(() => fit.CreateScorer<Box<Cover>>(), "'v' held numbers", "Cover");
        Refused(() => fit.CreateScorer<Version>(), "needs the column 'v'", "Version");
        Refused(() => fit.CreateScorer<List<double>>(), "not a record");
        Refused(() => Fit("v", false, true).CreateScorer<Box<int>>().Predict(new(2)), "true and false", "'2'");
    }

    [Fact]
    public void Fields_are_read_and_one_member_never_serves_two_columns()
    {
        Dataset data = Dataset.Empty.With("item_1", [0, 1, 0, 0]).With("Item1", [0, 0, 1, 0]).With("y", [1, 3, 7, 1]);
        Close.Relative(3, Glm.FromFormula("y ~ item_1", data, Family.Poisson(Link.Identity)).Fit().CreateScorer<(int, int)>().Predict((1, 0)));
        Refused(() => Glm.FromFormula("y ~ item_1 + Item1", data, Family.Poisson()).Fit().CreateScorer<(int, int)>(), "'item_1'");
    }

    [Fact]
    public void Interfaces_and_overridden_properties_are_read()
    {
        GlmFit fit = Fit("v", Cover.Basic, Cover.Full);
        Close.Relative(3, fit.CreateScorer<ICovered>().Predict(new Upgraded()));
        Close.Relative([1, 3], new[] { new Covered(), new Upgraded() }.Select(fit.CreateScorer<Covered>().Predict));
    }

    /// <summary>A fit whose means are 1 and 3 at the two values.</summary>
    private static GlmFit Fit<T>(string term, T first, T second) =>
        Glm.FromFormula($"y ~ {term}", Rows([first, second]).With("y", [1, 3]), Family.Poisson()).Fit();

    private static Dataset Rows<T>(T[] values) => Dataset.FromRecords(values.Select(v => new { v }));

    private static void AssertAgrees<T>(string term, params T[] values) => AssertAgrees(term, mayAllocate: false, values);

    private static void AssertAgrees<T>(string term, bool mayAllocate, T[] values)
    {
        GlmFit fit = Fit(term, values[0], values[1]);
        Scorer<Box<T>> scorer = fit.CreateScorer<Box<T>>();
        Close.Relative(fit.Predict(Rows(values)), values.Select(value => scorer.Predict(new(value))), 1e-12);

        long before = GC.GetAllocatedBytesForCurrentThread();
        scorer.Predict(new(values[1]));
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        (mayAllocate || allocated == 0).Should().BeTrue($"{typeof(T)} allocated {allocated} bytes.");
    }

    private readonly record struct Box<T>(T V);

    private class Covered : ICovered
    {
        public virtual Cover V => Cover.Basic;
    }

    private sealed class Upgraded : Covered
    {
        public override Cover V => Cover.Full;
    }

    private sealed record Dosed(float Dose, string Zone);
}
