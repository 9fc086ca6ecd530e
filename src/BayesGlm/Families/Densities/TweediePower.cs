namespace BayesGlm.Families.Densities;

/// <summary>A power p between 1 and 2, from θ = logit(p − 1). Its distances from both ends keep their digits.</summary>
internal readonly struct TweediePower(double theta)
{
    public double Theta => theta;

    /// <summary>p − 1.</summary>
    public double FromOne { get; } = Special.Logistic(theta);

    /// <summary>2 − p.</summary>
    public double ToTwo { get; } = Special.Logistic(-theta);

    public double LogToTwo { get; } = Math.Log(Special.Logistic(-theta));

    /// <summary>The gamma shape of one claim.</summary>
    public double Shape { get; } = Math.Exp(-theta);

    /// <summary>dp/dθ.</summary>
    public double Slope => FromOne * ToTwo;

    public static double Logit(double power) => Math.Log((power - 1) / (2 - power));
}
