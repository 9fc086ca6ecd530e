using BayesGlm.Data.Cells;
using BayesGlm.Draws;
using BayesGlm.Estimators;
using BayesGlm.Messages;
using BayesGlm.Model;
using BayesGlm.Silos;

namespace BayesGlm.Clients;

/// <summary>Sends a model to the silos when its estimator has come to its draws.</summary>
internal sealed class DrawHost(IClusterClient client) : IDrawHost
{
    public BootstrapOptions Sharing(
        Likelihood likelihood, Prior? prior, BootstrapOptions options, CancellationToken cancellation)
    {
        ReadyDraws Order(int seed) =>
            new ReadyBootstrap(Trimmed(likelihood), prior, options.RunBy(seed, null, null, null));
        return options.RunBy(options.Seed, options.Threads, options.Progress, Share(prior, Order, cancellation));
    }

    public SampleOptions Sharing(
        Likelihood likelihood, Prior? prior, SampleOptions options, CancellationToken cancellation)
    {
        ReadyDraws Order(int seed) =>
            new ReadyChains(Trimmed(likelihood), prior, options.RunBy(seed, null, null, null));
        return options.RunBy(options.Seed, options.Threads, options.Progress, Share(prior, Order, cancellation));
    }

    /// <summary>A column that the model does not read is not sent.</summary>
    public static Likelihood Trimmed(Likelihood likelihood)
    {
        ModelSpecification model = likelihood.Model;
        HashSet<string> read =
        [
            .. model.Encoding.State.ResponseInputs
                .Concat(model.Encoding.Inputs)
                .Concat(model.Groups.SelectMany(group => group.EffectInputs.Concat(group.Levels.Inputs)))
                .Select(input => input.Name),
            .. model.OptionColumns,
        ];
        Dataset data = likelihood.Source;
        var unread = data.ColumnNames.Where(name => !read.Contains(name) && !read.Contains(name + DateText.DaysSuffix));
        return likelihood with { Source = data.Without(unread) };
    }

    private Action<ISharedDraws> Share(Prior? prior, Func<int, ReadyDraws> order, CancellationToken cancellation)
    {
        try
        {
            MessageWriter.Write(prior);
        }
        catch (NotPlainException fault) when (fault.IsDelegate)
        {
            throw GlmException.Of(
                $"The prior ({prior}) holds a function of yours, and a silo runs no code from a client.",
                $"State it with Prior.AtPoints, Prior.Conjugate(belief) or PatternWeights.Fixed,",
                $"or draw without Distribute.");
        }

        return draws => new DrawDealer(new(client), draws, Worker.Pack(order(draws.Seed))).Fill(cancellation);
    }
}
