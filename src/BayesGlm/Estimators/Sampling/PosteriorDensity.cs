using BayesGlm.Estimators.Hamiltonian;

namespace BayesGlm.Estimators.Sampling;

/// <summary>One of the engine's objectives as a density for a chain.</summary>
/// <param name="objective">The log density times the dispersion.</param>
/// <param name="dispersion">That factor.</param>
/// <param name="parameters">What a position holds.</param>
/// <param name="aliased">The coefficients that are reported as NaN.</param>
internal sealed class PosteriorDensity(IObjective objective, double dispersion, Parameters parameters, bool[] aliased)
    : ILogDensity
{
    private readonly Evaluation at = new(objective);

    public required bool HasWalls { get; init; }

    public bool HasNecks { get; init; }

    [MethodImpl(Lanes.Hot)]
    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        objective.Evaluate(at.Ask(position, Derivatives.Gradient));
        gradient.Clear();
        Vectors.AddScaled(gradient, 1 / dispersion, at.Gradient);
        double value = at.Value / dispersion;
        return value > ILogDensity.RuledOut ? value : double.NegativeInfinity;
    }

    public void Report(ReadOnlySpan<double> position, Span<double> values)
    {
        parameters.ToUser(position, values);
        for (int j = 0; j < aliased.Length; j++)
        {
            values[j] = aliased[j] ? double.NaN : values[j];
        }
    }
}
