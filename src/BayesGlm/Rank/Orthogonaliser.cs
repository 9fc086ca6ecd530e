namespace BayesGlm.Rank;

/// <summary>
/// Makes a design safe for Cholesky's method, and finds its rank, from left to right. Most columns pass on X′X alone.
/// One that would lose digits there is replaced by its residual from the earlier ones, computed from the rows
/// themselves: a step of Gram–Schmidt QR, paid only where it is needed. Only such a residual can show a column to be
/// dependent.
/// </summary>
internal sealed class Orthogonaliser
{
    /// <summary>A column may inflate variances this much before it is replaced, which leaves some ten digits.</summary>
    private const double MostInflation = 1e5;

    /// <summary>A residual within this share of the numbers that cancelled to give it is rounding error.</summary>
    private const double Rounding = 1e-13;

    /// <summary>A residual whose terms are this much larger than itself has lost half its digits.</summary>
    private const double MostCancellation = 1e8;

    private const int SampleRowsPerColumn = 200;
    private const int MostRounds = 5;

    private readonly double[]? weights;
    private readonly (DesignMatrix X, double[] Sizes)? user;
    private readonly Execution execution;
    private readonly int columns;
    private readonly double[] gram;
    private readonly double[] squares;
    private readonly Cholesky factor;
    private readonly Dictionary<int, (double[]? Values, Entry[] MadeOf)> dependent = [];
    private readonly List<(int Column, double[] Regression, double Scale)> changes = [];
    private WorkingDesign design;
    private bool hasLostDigits;

    private Orthogonaliser(
        WorkingDesign design, double[]? weights, (DesignMatrix X, double[] Sizes)? user, Execution execution)
    {
        this.design = design;
        this.weights = weights;
        this.user = user;
        this.execution = execution;
        columns = design.Columns;
        gram = design.Gram(weights, execution);
        squares = [.. Enumerable.Range(0, columns).Select(j => gram[(j * columns) + j])];
        factor = new Cholesky(columns, execution);
    }

    /// <summary>Whether each residual is summed again from the user's columns, in twice the precision.</summary>
    private bool IsCompensated { get; init; }

    /// <summary>Made when it is first needed, which is before any column has changed.</summary>
    private PreciseBasis Precise => field ??= new(design.Basis);

    /// <summary>
    /// The working form of a design, and which columns depend on earlier ones. Those stay as columns of zeros, each
    /// made of its <see cref="Dependency"/>.
    /// </summary>
    public static (WorkingDesign Design, bool[] Dependent) Reduce(DesignMatrix x, Execution execution) =>
        WideReduction.Suits(x) ? WideReduction.Reduce(x, execution) : ReduceAtOnce(x, execution);

    /// <summary>The same, from the products of all the columns with one another.</summary>
    public static (WorkingDesign Design, bool[] Dependent) ReduceAtOnce(DesignMatrix x, Execution execution)
    {
        (WorkingDesign design, double[] sizes) = Standardiser.Standardise(x);

        // Columns that are independent in a sample of the rows are so in all of them.
        int stride = x.Rows / (SampleRowsPerColumn * Math.Max(x.Columns, 10));
        if (stride > 2 && IsWellConditioned(design.Gram(null, execution, stride), x.Columns, execution))
        {
            return (design, new bool[x.Columns]);
        }

        var reduction = new Orthogonaliser(design, null, (x, sizes), execution);
        reduction.Run();
        if (reduction.hasLostDigits)
        {
            // Plain residuals pass their rounding on to later ones, where it cancels, so the two kinds cannot be mixed.
            reduction = new(design, null, (x, sizes), execution) { IsCompensated = true };
            reduction.Run();
        }

        return (
            reduction.dependent.Count == 0 ? reduction.design : reduction.design.Replace(reduction.dependent),
            [.. Enumerable.Range(0, x.Columns).Select(reduction.dependent.ContainsKey)]);
    }

    /// <summary>
    /// The same model in columns that are well-conditioned under very unequal weights. The points are carried over.
    /// </summary>
    public static WorkingDesign Rebase(WorkingDesign design, double[] weights, double[][] points, Execution execution)
    {
        var rebasing = new Orthogonaliser(design, weights, null, execution);
        rebasing.Run();
        foreach ((int column, double[] regression, double scale) in rebasing.changes)
        {
            foreach (double[] point in points)
            {
                Vectors.AddScaled(point.AsSpan(0, column), point[column], regression);
                point[column] /= scale;
            }
        }

        return rebasing.design;
    }

    /// <summary>
    /// Whether every column passes. The sum of the variance inflation factors bounds each one's test, in any order.
    /// </summary>
    private static bool IsWellConditioned(double[] gram, int columns, Execution execution)
    {
        var factor = new Cholesky(columns, execution);
        double Inflation(double inverse, int j) => inverse * gram[(j * columns) + j];
        return factor.TryFactor(gram) && factor.InverseDiagonal().Select(Inflation).Sum() < MostInflation;
    }

    private void Run()
    {
        if (IsWellConditioned(gram, columns, execution))
        {
            return;
        }

        for (int j = 0; j < columns && !hasLostDigits; j++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            if (squares[j] == 0)
            {
                SetAside(j, []);
            }
            else if (!TryAccept(j))
            {
                Reorthogonalise(j);
            }
        }
    }

    private bool TryAccept(int j)
    {
        double pivot = factor.Eliminate(j, gram.AsSpan(j * columns));
        double[] regression = factor.Regression(j);
        TensorPrimitives.Multiply(regression, regression, regression);
        factor.Accept(j, pivot);
        return pivot * MostInflation > squares[j] + Vectors.Dot(regression, squares);
    }

    private void Reorthogonalise(int j)
    {
        double[] regression = new double[j];
        double[] residual = design.Times(Combination(j, regression), execution);
        double[] products;
        double pivot;
        int rounds = 0;
        do
        {
            double[] correction = factor.Regression(j);
            Vectors.AddScaled(regression, 1, correction);
            double[] change = Combination(j, correction);
            change[j] = 0;
            residual = design.Times(change, execution, residual);
            if (IsRounding(residual, Combination(j, regression)))
            {
                // What is left still says how far the regression is out, and a dependency needs every digit.
                factor.Eliminate(j, design.TransposeTimes(residual, execution));
                Vectors.AddScaled(regression, 1, factor.Regression(j));
                SetAside(j, regression);
                return;
            }

            double[] weighted = weights is null
                ? residual
                : [.. residual.Zip(weights, (value, weight) => value * weight)];
            products = design.TransposeTimes(weighted, execution);
            products[j] = Vectors.Dot(weighted, residual);
            pivot = factor.Eliminate(j, products);
            rounds++;
        }
        while (pivot < 0.99 * products[j] && rounds < MostRounds);

        if (pivot > 0)
        {
            Substitute(j, regression, residual, products);
        }
        else
        {
            SetAside(j, regression);
        }
    }

    private bool IsRounding(double[] residual, double[] combination)
    {
        if (user is not (_, double[] sizes))
        {
            return false;
        }

        double cancelled = design.Basis.ToUser(combination).Zip(sizes, (weight, size) => Math.Abs(weight) * size).Sum();
        return Vectors.Norm(residual) <= Rounding * Math.Sqrt(design.Rows) * cancelled;
    }

    private void Substitute(int j, double[] regression, double[] residual, double[] products)
    {
        double scale = Standardiser.ScaleFor(Vectors.Largest(residual));
        Entry[] madeOf = Precise.Replace(j, Combination(j, regression), scale);
        Vectors.Scale(residual, scale);
        Vectors.Scale(products, scale);
        products[j] *= scale;
        if (IsCompensated && user is (DesignMatrix x, _))
        {
            // Predictions see only the rounded basis, so the column becomes exactly what that says it is.
            Precise.Round(j);
            new PreciseVector(Entry.ToDense(madeOf, columns)).Multiply(x, residual, mostCancellation: 1);
            products = design.TransposeTimes(residual, execution);
            products[j] = Vectors.Dot(residual, residual);
        }
        else if (user is (_, double[] sizes))
        {
            hasLostDigits = madeOf.Sum(entry => Math.Abs(entry.Value) * sizes[entry.Index]) > MostCancellation;
        }

        for (int k = 0; k < columns; k++)
        {
            gram[(j * columns) + k] = gram[(k * columns) + j] = products[k];
        }

        squares[j] = gram[(j * columns) + j];
        factor.Accept(j, factor.Eliminate(j, gram.AsSpan(j * columns)));
        design = design.Replace(new Dictionary<int, (double[]?, Entry[])> { [j] = (residual, madeOf) }, scale);
        changes.Add((j, regression, scale));
    }

    private void SetAside(int j, double[] regression)
    {
        factor.Skip(j);
        if (user is not (DesignMatrix x, _))
        {
            return;
        }

        if (squares[j] == 0 && design.Basis.Vectors[j] is [Entry zeros])
        {
            dependent[j] = (null, Dependency.OfZeros(zeros));
            return;
        }

        double[] combination = Combination(j, regression);
        double[] inUserColumns = Precise.ToUser(combination).Leading[..(j + 1)];
        dependent[j] = (null, Dependency.Of(x, inUserColumns, design.Basis.Reach(), Vectors.Largest(combination)));
    }

    /// <summary>Column j less its regression on the earlier ones, as coefficients.</summary>
    private double[] Combination(int j, double[] regression)
    {
        double[] combination = new double[columns];
        Vectors.AddScaled(combination.AsSpan(0, regression.Length), -1, regression);
        combination[j] = 1;
        return combination;
    }
}
