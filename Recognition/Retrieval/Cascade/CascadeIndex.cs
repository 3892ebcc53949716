namespace Afp.Recognition.Retrieval.Cascade;

/// <summary>
/// Finds faint audio, of which no given peaks need survive. A <see cref="Sweep"/> looks roughly at every place, and a
/// <see cref="CloseLook"/> at the few that it leaves. Its guesses must be in whole bins.
/// </summary>
internal sealed class CascadeIndex : ICandidateIndex
{
    // In a larger catalogue a place must stand higher to be believed, so a smaller share of the places is worth a close look.
    private const int LeadsPerRootHour = 400;
    private const int LeastLeadsPerPlace = 4;
    private const int ThoroughFactor = 8;

    public async Task<Candidates> FindAsync(IndexQuery query, Scope scope, CancellationToken cancellation)
    {
        int usualLeads = Math.Max(LeastLeadsPerPlace * query.Budget.Places, (int)(LeadsPerRootHour * Math.Sqrt(scope.Hours)));
        int wantedLeads = query.Budget.IsThorough ? ThoroughFactor * usualLeads : usualLeads;
        using var sweep = new Sweep(query, scope.Hours);
        LeadBatch[] leads = await sweep.RunAsync(scope, wantedLeads, cancellation).ConfigureAwait(false);

        using var look = new CloseLook(query);
        var shortlist = new Shortlist(query.Budget.Places);
        Task OfferAsync(LeadBatch batch) => look.OfferAsync(batch, scope, shortlist, cancellation);
        await scope.ForEachAsync(leads, OfferAsync, cancellation).ConfigureAwait(false);
        return shortlist.Finish();
    }
}
