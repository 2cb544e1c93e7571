-- AlterTable
ALTER TABLE "jobs" ADD COLUMN     "rank" SMALLINT NOT NULL DEFAULT 0;

-- CreateIndex
CREATE INDEX CONCURRENTLY "jobs_queue_rank_due_at_idx" ON "jobs"("queue", "rank", "due_at") WHERE (state IN ('pending', 'retrying') AND leased_until IS NULL AND NOT is_parked);
