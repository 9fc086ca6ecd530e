using BayesGlm.Priors.Terms;

namespace BayesGlm.Priors;

/// <summary>The same normal or t distribution for each coefficient, as it is reported.</summary>
internal sealed class IndependentPrior : CoefficientPrior
{
    private readonly double freedom, mean, scale;

    private IndependentPrior(double freedom, double mean, double scale) =>
        (this.freedom, this.mean, this.scale) = (freedom, mean, scale);

    public override string Law =>
        IsFlat ? "flat"
        : IsNormal ? NormalText(mean, scale)
        : Invariant($"Student t(df {freedom:G6}, mean {mean:G6}, scale {scale:G6})");

    public override bool IsFlat => double.IsPositiveInfinity(scale);

    private bool IsNormal => double.IsPositiveInfinity(freedom);

    public static string NormalText(double mean, double standardDeviation) =>
        Invariant($"normal(mean {mean + 0:G6}, sd {standardDeviation:G6})");

    public static IndependentPrior OfNormal(double mean, double standardDeviation) => IsUsable(mean, standardDeviation)
        ? new(double.PositiveInfinity, mean, standardDeviation)
        : throw GlmException.Of(
            $"A normal prior needs a finite mean and a standard deviation above 0,",
            $"but they are {mean} and {standardDeviation}. To fix a coefficient, use an offset.");

    public static IndependentPrior OfStudent(double freedom, double mean, double scale) =>
        freedom > 0 && IsUsable(mean, scale) ? new(freedom, mean, scale) : throw GlmException.Of(
            $"A t prior needs degrees of freedom above 0, a finite mean and a scale above 0,",
            $"but they are {freedom}, {mean} and {scale}.");

    public override PriorPart On(int[] covered, string? label, PriorContext context)
    {
        PenaltyRow[] rows = Array.ConvertAll(covered, j => PenaltyRow.Of(j, mean, scale));
        return IsFlat ? new(Law) : new(Law, IsNormal ? new NormalTerm(rows) : new StudentTerm(rows, freedom));
    }

    private static bool IsUsable(double mean, double scale) =>
        scale > 0 && double.IsFinite(mean) && double.IsFinite((1 + Math.Abs(mean)) / scale / scale);
}

/// <summary>No preference among the values of any coefficient.</summary>
internal sealed class FlatPrior : CoefficientPrior
{
    public override bool CoversIntercept => true;

    public override bool IsFlat => true;

    public override string Law => "flat";

    public override PriorPart On(int[] covered, string? label, PriorContext context) => new(Law);
}
