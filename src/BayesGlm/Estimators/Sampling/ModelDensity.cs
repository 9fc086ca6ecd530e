using BayesGlm.Estimators.Hamiltonian;
using BayesGlm.Families.Moments;

namespace BayesGlm.Estimators.Sampling;

/// <summary>A model's posterior density. A position holds the working coefficients, and then any dispersion or size on a log scale.</summary>
internal abstract class ModelDensity(SamplingTarget target) : ILogDensity
{
    /// <summary>Where Whittemore's link rules out a success, the log-likelihood is not infinite but vast.</summary>
    private const double RuledOut = -1e-20 * MeanFunction.InfinityStandIn;

    private readonly bool[] aliased = target.Mode.Identification.Aliased;

    public virtual bool HasWalls => Target.Mode.Family.MeanFunction.IsBounded || Target.Mode.Family.Link.Gamma > 0;

    /// <summary>The name of what is drawn besides the coefficients; null if nothing is.</summary>
    public virtual string? OtherName => null;

    /// <summary>The lines of a summary that say what became of the dispersion and the size.</summary>
    public abstract IEnumerable<string> Treatment { get; }

    protected SamplingTarget Target { get; } = target;

    /// <summary>How fast the log of the coefficients' spread about a centre rises with the last coordinate.</summary>
    public virtual double StretchAt(SamplingTarget centre) => 0;

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        gradient.Clear();
        double value = Accumulate(position, gradient);
        return value > RuledOut ? value : double.NegativeInfinity;
    }

    public virtual void Report(ReadOnlySpan<double> position, Span<double> parameters)
    {
        Target.Problem.Design.Basis.ToUser(position, parameters[..aliased.Length]);
        for (int j = 0; j < aliased.Length; j++)
        {
            parameters[j] = aliased[j] ? double.NaN : parameters[j];
        }
    }

    /// <summary>The log density. Its gradient is added to zeros.</summary>
    protected abstract double Accumulate(ReadOnlySpan<double> position, Span<double> gradient);
}
