-- A small warehouse of format 1, which every later release must open. Never edit it.
CREATE SCHEMA raw;
CREATE SCHEMA meta;
CREATE TABLE meta.format (version INTEGER);
INSERT INTO meta.format VALUES (1);
CREATE TABLE meta.deliveries (
    delivery_id BIGINT, loaded_at TIMESTAMP, origin VARCHAR, files VARCHAR[], digest VARCHAR,
    first_changed DATE);
INSERT INTO meta.deliveries VALUES (1, '2020-01-08 09:00', 'user', ['first.csv'], '0', '2020-01-02');
CREATE TABLE meta.partitions (
    step VARCHAR, date DATE, fingerprint VARCHAR, computed_at TIMESTAMP, run_id VARCHAR,
    delivery_id BIGINT, settings VARCHAR, code_version VARCHAR);
CREATE TABLE raw.prices (
    date DATE, firm_id VARCHAR, price DOUBLE, market_cap DOUBLE, source_file VARCHAR);
INSERT INTO raw.prices VALUES
    ('2020-01-02', 'A', 10, 500, 'first.csv'),
    ('2020-01-03', 'A', 11, NULL, 'first.csv'),
    ('2020-01-06', 'A', 10.5, NULL, 'first.csv');
