using BayesGlm.Silos;

namespace BayesGlm.Clients;

/// <summary>
/// Which silo holds each partition, so that the silos have about the same bytes for each thread. A partition that moves
/// must be read again, so few do.
/// </summary>
internal sealed class Allotment(long[] bytes)
{
    private readonly Lock gate = new();
    private readonly SiloAddress?[] homes = new SiloAddress[bytes.Length];
    private readonly Dictionary<SiloAddress, Load> loads = [];

    public SiloAddress SiloOf(int partition) => homes[partition]!;

    /// <summary>The partitions on the silo of this one.</summary>
    public int NeighboursOf(int partition)
    {
        lock (gate)
        {
            return loads[homes[partition]!].Partitions.Count;
        }
    }

    /// <summary>Finds a home for each partition that lacks one, and fills new silos. Gives those that moved.</summary>
    public int[] Balance(Greeting[] silos)
    {
        lock (gate)
        {
            SiloAddress?[] before = [.. homes];
            Load[] live = LoadsOf(silos);
            HashSet<SiloAddress?> alive = [.. silos.Select(silo => silo.Silo)];
            foreach (int partition in Enumerable.Range(0, homes.Length).Where(each => !alive.Contains(homes[each])))
            {
                Move(partition, live.MinBy(load => load.With(Size(partition)))!);
            }

            // The partitions that are asked at one time are neighbours in order, so a new silo takes scattered ones.
            Load[] fresh = Array.FindAll(live, load => load.IsNew);
            foreach (int partition in fresh is [] || before[0] is null ? [] : Scattered())
            {
                Load lightest = fresh.MinBy(load => load.With(Size(partition)))!, own = loads[homes[partition]!];
                double share = live.Sum(load => load.Bytes) / (double)live.Sum(load => load.Threads);
                if (!own.IsNew && own.With(0) > share && lightest.With(Size(partition)) < own.With(0))
                {
                    Move(partition, lightest);
                }
            }

            Array.ForEach(fresh, load => load.IsNew = false);
            return [.. Enumerable.Range(0, homes.Length).Where(each => !homes[each]!.Equals(before[each]))];
        }
    }

    /// <summary>Gives a partition to the least loaded silo, if its own is gone.</summary>
    public void Rehome(int partition, Greeting[] silos)
    {
        lock (gate)
        {
            if (!silos.Any(silo => silo.Silo.Equals(homes[partition])))
            {
                Move(partition, LoadsOf(silos).MinBy(load => load.With(Size(partition)))!);
            }
        }
    }

    /// <summary>Multiples of the golden ratio leave no long gaps, wherever they stop.</summary>
    private IEnumerable<int> Scattered() => Enumerable.Range(0, homes.Length).OrderBy(each => each * 0.618034 % 1);

    /// <summary>Even an empty file counts for something.</summary>
    private long Size(int partition) => bytes[partition] + 1;

    private Load[] LoadsOf(Greeting[] silos) => Array.ConvertAll(
        silos, silo => loads.GetValueOrDefault(silo.Silo) ?? (loads[silo.Silo] = new(silo.Silo, silo.Threads)));

    private void Move(int partition, Load to)
    {
        if (homes[partition] is { } from)
        {
            loads[from].Partitions.Remove(partition);
            loads[from].Bytes -= Size(partition);
        }

        homes[partition] = to.Silo;
        to.Partitions.Add(partition);
        to.Bytes += Size(partition);
    }

    private sealed record Load(SiloAddress Silo, int Threads)
    {
        public HashSet<int> Partitions { get; } = [];

        public long Bytes { get; set; }

        public bool IsNew { get; set; } = true;

        /// <summary>The bytes for each thread, with so many more.</summary>
        public double With(long more) => (double)(Bytes + more) / Threads;
    }
}
