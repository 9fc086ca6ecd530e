namespace BayesGlm.Numerics;

/// <summary>A curvature A as RR′. Parameters that are held drop out of it: every solution is 0 there.</summary>
internal interface IFactor
{
    int Size { get; }

    double LogDeterminant { get; }

    /// <summary>The least ratio of a pivot to its diagonal element in the last factorisation.</summary>
    double LeastPivotShare { get; }

    /// <summary>Whether the last factorisation lost digits that standard errors need.</summary>
    bool IsIllConditioned => LeastPivotShare < 1e-7;

    /// <summary>Factorises A + ridge × I; false if that is not positive definite.</summary>
    bool TryFactor(ICurvature curvature, double ridge = 0, bool[]? held = null);

    /// <summary>x ← A⁻¹x.</summary>
    void Solve(Span<double> x);

    /// <summary>x ← R⁻¹x.</summary>
    void SolveLower(Span<double> x);

    /// <summary>x ← R′⁻¹x.</summary>
    void SolveUpper(Span<double> x);

    /// <summary>√(x′Ax).</summary>
    double Norm(ReadOnlySpan<double> x);

    double[] InverseDiagonal();

    /// <summary>A⁻¹ where the curvature is stored in full, by rows.</summary>
    double[] Inverse();
}
