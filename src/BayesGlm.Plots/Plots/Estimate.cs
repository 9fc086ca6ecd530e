namespace BayesGlm.Plots;

/// <summary>A value and its interval. Any of the three may be NaN or infinite.</summary>
internal readonly record struct Estimate(double Value, Interval Interval)
{
    /// <summary>The word for a value that is NaN.</summary>
    public string Absence { get; init; } = "aliased";

    public bool HasInterval => !double.IsNaN(Interval.Lower) && !double.IsNaN(Interval.Upper);

    public double[] Numbers => [Value, Interval.Lower, Interval.Upper];

    public static Estimate Of(Marginal marginal, double level) => new(marginal.Median, marginal.Interval(level));

    public static Estimate Of(Coefficient fitted, double level) =>
        new(fitted.Estimate, fitted.Interval(level)) { Absence = fitted.Absence };

    public Interval Near(Interval view) => new(Chart.Near(Interval.Lower, view), Chart.Near(Interval.Upper, view));
}
