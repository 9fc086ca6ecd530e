using BayesGlm.Clients;
using BayesGlm.Silos;
using Microsoft.Extensions.DependencyInjection;

namespace BayesGlm;

/// <summary>Spreads the work of a fit over the silos of an Orleans cluster.</summary>
public static class ClusterExtensions
{
    /// <summary>Lets this silo hold partitions and make draws for the cluster's clients.</summary>
    /// <param name="silo">The silo.</param>
    /// <param name="allowedFolders">The only folders beneath which it reads. It needs none to make draws.</param>
    /// <param name="options">Threads, the temporary folder and the lease.</param>
    /// <exception cref="GlmException">An option is out of range.</exception>
    public static ISiloBuilder AddBayesGlm(
        this ISiloBuilder silo, IEnumerable<string> allowedFolders, BayesGlmSiloOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(silo);
        ArgumentNullException.ThrowIfNull(allowedFolders);
        var workshop = new Workshop(new(allowedFolders), options ?? new());

        // Only what a factory has given is disposed with the silo.
        silo.Services.AddSingleton(_ => workshop);
        return silo;
    }

    /// <summary>
    /// The same files, read and held by the silos. Each silo must see them at the source's path, which it resolves from
    /// its own working folder if it is relative.
    /// </summary>
    /// <param name="source">CSV or Parquet files.</param>
    /// <param name="client">A connected client of the cluster.</param>
    /// <exception cref="GlmException">The source is a query or the user's own batches.</exception>
    public static DataSource Distribute(this DataSource source, IClusterClient client)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(client);
        return source.Files is not null
            ? source.HostedBy((hosted, execution) => new RemotePartitions(new(client), hosted, execution))
            : throw new GlmException(
                "A query or your own batches cannot be distributed, because only this process can run the code that "
                + "reads them. Write the rows to CSV or Parquet files that the silos can read, or fit them here.");
    }

    /// <summary>
    /// The same model, with the draws of <see cref="Glm.Bootstrap"/> and the chains of <see cref="Glm.Sample"/> made on
    /// the silos. Each silo is sent the columns that the model reads. Its other estimators still run here.
    /// </summary>
    /// <param name="model">A model of data that are in memory.</param>
    /// <param name="client">A connected client of the cluster.</param>
    /// <exception cref="GlmException">The model's rows come from a <see cref="DataSource"/>.</exception>
    public static Glm Distribute(this Glm model, IClusterClient client)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(client);
        return model.Source is null
            ? new(model.Likelihood, model.Prior) { DrawHost = new DrawHost(client) }
            : throw new GlmException(
                "This model's rows come from a DataSource, so distribute that, and give it to Glm.FromSource.");
    }
}
