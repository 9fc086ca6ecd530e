namespace BayesGlm.Model.Evaluating;

/// <summary>
/// A named run of a point's parameters: the coefficients of one predictor, or a single number such as a log dispersion.
/// </summary>
/// <param name="Name">Its name.</param>
/// <param name="Start">Where it begins in a point.</param>
/// <param name="Basis">The change from its working coefficients to the user's.</param>
/// <param name="Scale">The scale of the user's coefficients.</param>
internal sealed record ParameterBlock(string Name, int Start, Basis Basis, ParameterScale Scale)
{
    /// <inheritdoc cref="LinearPredictor.IsStacked"/>
    public bool IsStacked { get; init; }

    public int Length => Basis.Columns;

    public int End => Start + Length;

    public Range Range => Start..End;
}

/// <summary>
/// Where everything lies in a point: a block for each predictor of the rows, in their order, and then any others.
/// </summary>
internal sealed class Parameters
{
    /// <summary>The blocks, with those that are parts of one design joined.</summary>
    private readonly ParameterBlock[] joined;

    private Parameters(ParameterBlock[] blocks)
    {
        Blocks = joined = blocks;
        int stacked = blocks.Count(block => block.IsStacked);
        if (stacked > 0)
        {
            Entry[][] vectors = [.. blocks[..(stacked + 1)].SelectMany(block => block.Basis.Vectors)];
            joined =
                [blocks[0] with { Basis = blocks[0].Basis with { Vectors = vectors } }, .. blocks[(stacked + 1)..]];
        }
    }

    public ParameterBlock[] Blocks { get; }

    public int Size => Blocks[^1].End;

    /// <summary>What the working columns of the whole design are made of.</summary>
    public Basis Basis => joined[0].Basis;

    /// <summary>The number of the user's parameters, aliased ones included.</summary>
    public int UserSize => joined.Sum(block => block.Basis.UserColumns);

    public ParameterBlock this[string name] => Blocks.Single(block => block.Name == name);

    public static Parameters Of(IRows rows)
    {
        LinearPredictor[] predictors = rows.Shape.Predictors;
        var blocks = new ParameterBlock[predictors.Length];
        for (int k = 0; k < blocks.Length; k++)
        {
            int start = k == 0 ? 0 : blocks[k - 1].End;
            blocks[k] = new(predictors[k].Name, start, predictors[k].Design.Basis, predictors[k].Scale)
            {
                IsStacked = predictors[k].IsStacked,
            };
        }

        return new(blocks);
    }

    /// <summary>These parameters and one more, on which no row's predictor depends.</summary>
    public Parameters WithScalar(string name, ParameterScale scale) =>
        new([.. Blocks, new(name, Size, Basis.Unit, scale)]);

    /// <summary>A point that begins as a shorter one does, and is 0 in the rest.</summary>
    public double[] Extend(ReadOnlySpan<double> point) => [.. point, .. new double[Size - point.Length]];

    /// <summary>Marks some places of a point, beside any that are marked already.</summary>
    public bool[] Hold(IEnumerable<int> places, bool[]? held = null)
    {
        bool[] marks = new bool[Size];
        held?.CopyTo(marks, 0);
        foreach (int place in places)
        {
            marks[place] = true;
        }

        return marks;
    }

    public double[] ToUser(ReadOnlySpan<double> point)
    {
        double[] user = new double[UserSize];
        ToUser(point, user);
        return user;
    }

    [MethodImpl(Lanes.Hot)]
    public void ToUser(ReadOnlySpan<double> point, Span<double> user)
    {
        foreach (ParameterBlock block in joined)
        {
            Span<double> values = user[..block.Basis.UserColumns];
            block.Basis.ToUser(point[block.Range], values);
            if (block.Scale == ParameterScale.Log)
            {
                TensorPrimitives.Exp(values, values);
            }

            user = user[values.Length..];
        }
    }

    /// <summary>A linear function of the user's coefficients, as one of the point.</summary>
    public Entry[] ToWorking(Entry[] function)
    {
        Span<double> user = Entry.ToDense(function, UserSize);
        double[] working = new double[Size];
        foreach (ParameterBlock block in joined)
        {
            block.Basis.ToWorking(user, working.AsSpan(block.Range));
            user = user[block.Basis.UserColumns..];
        }

        return Basis.Sparse(working);
    }
}
